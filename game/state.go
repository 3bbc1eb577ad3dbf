package game

import (
	"fmt"
	"slices"
)

// A State is a game in one placement. It keeps the number of copies of each
// object up to date as players move. It is not safe for concurrent use, and its
// game must not change while it is in use.
type State struct {
	game   *Game
	held   Placement
	copies []int

	coverages map[*profile]coverage // filled on demand, emptied by a move
	outside   []float64             // by object, the rate of its non-holders; nil until needed
}

// A coverage is how far the group's caches, together, cover one demand profile.
type coverage struct {
	held, missing float64 // weight of the objects with and without a copy
	bestMissing   int     // the heaviest object without one, or None
}

// NewState checks a game and a placement, and returns their state.
func NewState(g *Game, p Placement) (*State, error) {
	if err := g.Validate(); err != nil {
		return nil, err
	}
	if len(p) != len(g.Players) {
		return nil, fmt.Errorf("the placement has %d nodes and the game has %d", len(p), len(g.Players))
	}
	p = p.Clone()
	for j, held := range p {
		if err := g.checkHeld(j, held); err != nil {
			return nil, err
		}
	}
	return &State{game: g, held: p, copies: p.Copies(g.Objects), coverages: make(map[*profile]coverage)}, nil
}

// Placement returns a copy of the current placement.
func (s *State) Placement() Placement { return s.held.Clone() }

// Move replaces the objects of player j.
func (s *State) Move(j int, objects []int) error {
	after := append([]int{}, objects...)
	slices.Sort(after)
	if err := s.game.checkHeld(j, after); err != nil {
		return err
	}
	before := s.held[j]
	s.held[j] = after
	s.recount(before, after, -1)
	s.recount(after, before, +1)
	clear(s.coverages)
	return nil
}

// recount adds change to the copies of the objects that are not among kept.
func (s *State) recount(objects, kept []int, change int) {
	for _, i := range objects {
		if contains(kept, i) {
			continue
		}
		s.copies[i] += change
		if s.outside != nil {
			s.outside[i] = s.sumOutside(i)
		}
	}
}

// outsideRates returns, by object, the rate at which its non-holders request it.
func (s *State) outsideRates() []float64 {
	if s.outside == nil {
		s.outside = s.game.GroupRates()
		for i, copies := range s.copies {
			if copies > 0 {
				s.outside[i] = s.sumOutside(i)
			}
		}
	}
	return s.outside
}

// sumOutside adds the rates afresh: subtracting the holders' from the group's
// would leave rounding noise where the answer is 0, and noise breaks ties.
func (s *State) sumOutside(object int) float64 {
	sum := 0.0
	for j, p := range s.game.Players {
		if !contains(s.held[j], object) {
			sum += p.Demand.Rate(object)
		}
	}
	return sum
}

func (s *State) coverage(d Demand) coverage {
	c, ok := s.coverages[d.profile]
	if ok {
		return c
	}
	c.bestMissing = None
	heaviest := 0.0
	for i, weight := range (Demand{d.profile, 1}).All() {
		if s.copies[i] > 0 {
			c.held += weight
			continue
		}
		c.missing += weight
		if weight > heaviest {
			c.bestMissing, heaviest = i, weight
		}
	}
	s.coverages[d.profile] = c
	return c
}

// Traffic returns where the requests of player j are served.
func (s *State) Traffic(j int) Traffic {
	d := s.game.Players[j].Demand
	local := 0.0
	for _, i := range s.held[j] {
		local += Demand{d.profile, 1}.Rate(i)
	}
	c := s.coverage(d)
	return Traffic{Local: d.scale * local, Remote: d.scale * max(0, c.held-local), Origin: d.scale * c.missing}
}

// Rebate returns what player j earns when the t_r of each remote request goes
// to the object's holders in equal shares.
func (s *State) Rebate(j int) float64 {
	outside := s.outsideRates()
	served := 0.0
	for _, i := range s.held[j] {
		served += outside[i] / float64(s.copies[i])
	}
	return served * s.game.Prices.Remote
}

// Payoff returns what player j achieves under a goal.
func (s *State) Payoff(j int, goal Goal) float64 {
	cost, rebate := s.Traffic(j).Cost(s.game.Prices), 0.0
	if goal != Cost {
		rebate = s.Rebate(j)
	}
	return goal.Payoff(cost, rebate)
}
