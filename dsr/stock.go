package dsr

import (
	"math"
	"slices"

	"github.com/selfishlab/selfishlab/game"
	"github.com/selfishlab/selfishlab/internal/topk"
)

// A stock is the solver's placement, with the best single changes to it: for
// each node the best object to add, and the best to take from each other node.
// U_i and D_ij are as in [Bound].
type stock struct {
	game   *game.Game
	caches []cache
	cover  []float64   // U_i
	copies []int32     // an object, once held, never loses its last copy
	byPeak []topk.Item // the objects by U_i + max_j D_ij, the most that a first copy can be worth

	// offers[k][j] is the best object for k to take from j. It may have lapsed,
	// and then its gain is still an upper bound, so it is renewed only when a
	// search is about to rely on it.
	offers  [][]offer
	scratch []float64
}

type offer struct {
	gain   float64 // D_ik − D_ij
	object int32
}

var noOffer = offer{math.Inf(-1), game.None}

type cache struct {
	held     []topk.Item // with D_ij
	position map[int]int // in held
	first    topk.Heap   // candidates for a first copy, with U_i + D_ij
	seen     int         // how much of byPeak has been offered to first
	extra    topk.Heap   // candidates for a further copy, with D_ij
}

func newStock(g *game.Game, cover []float64) *stock {
	n := len(g.Players)
	s := &stock{game: g, caches: make([]cache, n), cover: cover, copies: make([]int32, g.Objects)}
	peak := make([]float64, g.Objects)
	for j, player := range g.Players {
		for i, rate := range player.Demand.All() {
			if rate > peak[i] {
				peak[i] = rate
			}
		}
		s.caches[j].position = make(map[int]int)
		for _, i := range player.Demand.Top(g.Slots(j) + 1) {
			s.caches[j].extra.Push(topk.Item{ID: i, Value: s.local(j, i)})
		}
		s.offers = append(s.offers, slices.Repeat([]offer{noOffer}, n))
	}
	for i := range peak {
		peak[i] = s.cover[i] + peak[i]*g.Prices.Saving(true)
	}
	s.byPeak = topk.Select(g.Objects, slices.All(peak))
	return s
}

// local returns D_ij.
func (s *stock) local(j, object int) float64 {
	return s.game.Players[j].Demand.Rate(object) * s.game.Prices.Saving(true)
}

func (s *stock) highestValue() float64 { return s.byPeak[0].Value }

func (s *stock) objects(j int) []int { return topk.IDs(s.caches[j].held) }

func (s *stock) holds(j, object int) bool {
	_, ok := s.caches[j].position[object]
	return ok
}

// place gives node j an object, and returns D_ij. It leaves the offers alone.
func (s *stock) place(j, object int) float64 {
	c := &s.caches[j]
	own := s.local(j, object)
	c.position[object] = len(c.held)
	c.held = append(c.held, topk.Item{ID: object, Value: own})
	s.copies[object]++
	return own
}

func (s *stock) add(j, object int) {
	own := s.place(j, object)
	// The standing offers are fetched in a loop of their own, like the rates in confirm.
	s.scratch = s.scratch[:0]
	for _, offers := range s.offers {
		s.scratch = append(s.scratch, offers[j].gain)
	}
	for k, standing := range s.scratch {
		if gain := s.local(k, object) - own; gain > standing && !s.holds(k, object) {
			s.offers[k][j] = offer{gain, int32(object)}
		}
	}
}

func (s *stock) remove(k, object int) {
	c := &s.caches[k]
	at, end := c.position[object], len(c.held)-1
	item := c.held[at]
	c.held[at], c.position[c.held[end].ID] = c.held[end], at
	c.held = c.held[:end]
	delete(c.position, object)
	c.extra.Push(item)
	if s.copies[object]--; s.copies[object] == 0 {
		return
	}
	for j := range s.caches {
		if gain := item.Value - s.local(j, object); gain > s.offers[k][j].gain && s.holds(j, object) {
			s.offers[k][j] = offer{gain, int32(object)}
		}
	}
}

// confirm reports whether the offer from j to k still stands. If not, it renews it.
func (s *stock) confirm(k, j int) bool {
	if i := int(s.offers[k][j].object); s.holds(j, i) && !s.holds(k, i) {
		return true
	}
	best := noOffer
	// The rates are fetched in a loop of their own, so that their cache misses overlap.
	demand, saving, held := s.game.Players[k].Demand, s.game.Prices.Saving(true), s.caches[j].held
	s.scratch = s.scratch[:0]
	for _, item := range held {
		s.scratch = append(s.scratch, demand.Rate(item.ID))
	}
	for at, item := range slices.Backward(held) {
		if gain := s.scratch[at]*saving - item.Value; gain > best.gain && !s.holds(k, item.ID) {
			best = offer{gain, int32(item.ID)}
		}
	}
	s.offers[k][j] = best
	return false
}

// additionCeiling returns, at no cost, an upper bound on the value of bestAddition.
func (s *stock) additionCeiling(j int) float64 {
	c := &s.caches[j]
	ceiling := max(top(c.first).Value, top(c.extra).Value)
	if c.seen < len(s.byPeak) {
		ceiling = max(ceiling, s.byPeak[c.seen].Value)
	}
	return ceiling
}

// bestAddition returns the object that adds the most welfare at node j, or
// None if no object adds any.
func (s *stock) bestAddition(j int) topk.Item {
	c := &s.caches[j]
	for len(c.extra) > 0 && s.holds(j, c.extra[0].ID) {
		c.extra.Pop()
	}
	for len(c.first) > 0 && s.copies[c.first[0].ID] > 0 {
		c.first.Pop()
	}
	for ; c.seen < len(s.byPeak) && s.byPeak[c.seen].Value > top(c.first).Value; c.seen++ {
		if i := s.byPeak[c.seen].ID; s.copies[i] == 0 {
			c.first.Push(topk.Item{ID: i, Value: s.cover[i] + s.local(j, i)})
		}
	}
	if first, extra := top(c.first), top(c.extra); first.Value >= extra.Value {
		return first
	}
	return top(c.extra)
}

// top returns the best item of a heap, or None if that is worth nothing.
func top(h topk.Heap) topk.Item {
	if len(h) == 0 || h[0].Value <= 0 {
		return topk.Item{ID: game.None}
	}
	return h[0]
}
