package dsr

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/selfishlab/selfishlab/game"
	"github.com/selfishlab/selfishlab/internal/num"
	"github.com/selfishlab/selfishlab/internal/topk"
)

// headStartRounds returns how long to search for a head start. A round costs a
// pass over the rates and saves work in proportion to nodes × slots, so sparse
// demand repays many more.
func headStartRounds(g *game.Game, slots int) int {
	rates := g.Objects
	for _, p := range g.Players {
		rates += p.Demand.Len()
	}
	return max(30, min(400, 3*len(g.Players)*slots/rates))
}

// headStart looks for slot prices at which no node is overfull when every object
// picks its holders as in [Bound]. What they pick is then optimal for the slots
// that it uses, so the solver need open only the rest. It returns nil if it
// finds none, as when ties send all objects to one node after another.
//
// It starts from one price for all, and raises that of each overfull node until
// the node has a margin of free slots. With each round the margin widens and all
// prices rise a little, so that what one node sheds finds room elsewhere.
func headStart(ctx context.Context, s *stock) (prices []float64, held [][]topk.Item) {
	g := s.game
	slots := 0
	for j := range g.Players {
		slots += g.Slots(j)
	}
	rounds, values := headStartRounds(g, slots), s.copyValues(2*slots)
	// floor returns the price above which about so many copies lie.
	floor := func(copies float64) float64 { return values[max(0, len(values)-1-int(copies))] }
	held = make([][]topk.Item, len(g.Players))
	picks := make([]pick, g.Objects)
	s.choose(slices.Repeat([]float64{floor(float64(slots))}, len(g.Players)), picks, held)
	copies := (1 - 0.6/float64(rounds)) * float64(slots) * float64(slots) / max(1, 0.75*float64(slots), float64(len(slices.Concat(held...)))) // corrected by how far the guess was off
	prices = slices.Repeat([]float64{floor(copies)}, len(g.Players))
	for round := 1; round <= rounds && ctx.Err() == nil; round++ {
		s.choose(prices, picks, held)
		fits := true
		for j, items := range held {
			if round > 2 && len(items) > slots/2+8*g.Slots(j) { // a herd, which would visit every node
				return nil, nil
			}
			if len(items) > g.Slots(j) {
				slices.SortFunc(items, topk.Compare)
				kept := g.Slots(j) * (2*rounds - round) / (2 * rounds)
				prices[j], fits = max(prices[j], items[kept].Value)*(1+num.Tolerance), false
			}
		}
		if fits {
			return prices, held
		}
		fewer := copies * (1 - 0.1/float64(rounds))
		floats.AddConst(floor(fewer)-floor(copies), prices)
		copies = fewer
	}
	return nil, nil
}

// copyValues returns, in ascending order from 0, what the best first copies and
// each node's best further copies are worth. An object can be among both.
func (s *stock) copyValues(firsts int) []float64 {
	values := []float64{0}
	for _, item := range s.byPeak[:min(firsts, len(s.byPeak))] {
		values = append(values, item.Value)
	}
	for _, c := range s.caches {
		for _, item := range c.extra {
			values = append(values, item.Value)
		}
	}
	slices.Sort(values)
	return values
}

// A pick is the two least losses, y_j − D_ij, at which nodes can hold an object.
type pick struct {
	least, second float64
	node          int // of the least
}

func (p *pick) consider(j int, loss float64) {
	switch {
	case j == p.node:
		p.least = min(p.least, loss)
	case loss < p.least:
		*p = pick{loss, p.least, j}
	case loss < p.second:
		p.second = loss
	}
}

// choose fills held with what each node is picked for at some prices, valued at
// the price above which the object would go elsewhere.
func (s *stock) choose(prices []float64, picks []pick, held [][]topk.Item) {
	unrequested := pick{math.Inf(1), math.Inf(1), game.None}
	for j, price := range prices {
		unrequested.consider(j, price)
	}
	for i := range picks {
		picks[i] = unrequested
	}
	saving := s.game.Prices.Saving(true)
	for j, player := range s.game.Players {
		items, price := held[j][:0], prices[j]
		for i, rate := range player.Demand.All() {
			loss := price - rate*saving
			if loss < picks[i].second {
				picks[i].consider(j, loss)
			}
			if loss < 0 {
				items = append(items, topk.Item{ID: i, Value: rate * saving})
			}
		}
		held[j] = items
	}
	for j, items := range held {
		for at, item := range items {
			if p := picks[item.ID]; p.node == j {
				items[at].Value += max(0, min(s.cover[item.ID], p.second))
			}
		}
	}
	for i, p := range picks {
		if p.least >= 0 && p.least < s.cover[i] {
			held[p.node] = append(held[p.node], topk.Item{ID: i, Value: prices[p.node] - p.least + min(s.cover[i], p.second)})
		}
	}
}

// load puts a head start into an empty stock. It finds the offers node by node,
// which reads memory in order where add could not.
func (s *stock) load(held [][]topk.Item) {
	for j, items := range held {
		slices.SortFunc(items, func(a, b topk.Item) int { return a.ID - b.ID })
		for _, item := range items {
			s.place(j, item.ID)
		}
	}
	s.byPeak = slices.DeleteFunc(s.byPeak, func(item topk.Item) bool { return s.copies[item.ID] > 0 })
	values := make([]float64, s.game.Objects) // D_ik, or −∞ for what k holds
	for k, player := range s.game.Players {
		for i, rate := range player.Demand.All() {
			values[i] = rate * s.game.Prices.Saving(true)
		}
		for _, item := range held[k] {
			values[item.ID] = math.Inf(-1)
		}
		for j := range s.caches {
			best := noOffer
			for _, item := range s.caches[j].held {
				if gain := values[item.ID] - item.Value; gain > best.gain {
					best = offer{gain, int32(item.ID)}
				}
			}
			s.offers[k][j] = best
		}
		for i := range player.Demand.All() {
			values[i] = 0
		}
		for _, item := range held[k] {
			values[item.ID] = 0
		}
	}
}
