package dsr

import (
	"math"
	"slices"

	"github.com/selfishlab/selfishlab/game"
)

// roundingNoise is the share of a copy's value by which a chain must be shorter
// than another to be worth looking for. Where many chains tie, a search would
// otherwise follow the rounding errors through every node.
const roundingNoise = 1e-14

// A search is Dijkstra's method over the nodes. A node's distance is how much of
// a new copy's surplus is gone by the time that the node has one object too many.
type search struct {
	*stock
	price []float64
	noise float64

	entry         []float64 // by node, its distance if it takes the new copy itself
	dist          []float64
	giver         []int // the node before this one in its chain, or None
	open, settled []int
}

func newSearch(s *stock, price []float64) search {
	n := len(price)
	return search{stock: s, price: price, entry: make([]float64, n), dist: make([]float64, n), giver: make([]int, n)}
}

// A move takes an object from one node to another. None stands for outside.
type move struct{ object, from, to int }

// run finds the shortest chain for a new copy, and raises the prices so that the
// chain has no length. It returns the moves from last to first, in which order no
// node is ever overfull, or none if the copy is best left out.
func (s *search) run(b bid) (chain []move) {
	s.start(b)
	last, length := game.None, b.surplus
	for j := b.node; j != game.None; j = s.settleNext(j, length-s.noise) {
		if !s.full(j) {
			last, length = j, s.dist[j]
			break
		}
		s.settled = append(s.settled, j)
		shorter := func(drop offer) bool { return s.dist[j]+max(0, drop.loss-s.price[j]) < length-s.noise }
		if shorter(s.caches[j].drop) && shorter(s.cheapestDrop(j)) {
			last, length = j, s.dist[j]+max(0, s.caches[j].drop.loss-s.price[j])
		}
	}
	for _, j := range s.settled {
		s.price[j] += max(0, length-s.dist[j])
	}
	if last == game.None {
		return nil
	}
	if s.full(last) {
		chain = append(chain, move{s.caches[last].drop.object, last, game.None})
	}
	for ; s.giver[last] != game.None; last = s.giver[last] {
		chain = append(chain, move{s.caches[s.giver[last]].best(last).object, s.giver[last], last})
	}
	return append(chain, move{b.object, game.None, last})
}

// start opens every node but the bid's own, which is at distance 0.
func (s *search) start(b bid) {
	s.open, s.settled = s.open[:0], s.settled[:0]
	local := s.local(b.node, b.object)
	s.noise = roundingNoise * (local + s.price[b.node])
	top := local - s.price[b.node]
	for j, price := range s.price {
		s.entry[j], s.giver[j] = top+price, game.None
		if j != b.node {
			s.open = append(s.open, j)
		}
	}
	r := s.row(b.object)
	for at, j := range r.nodes {
		s.entry[j] = max(0, top-(r.locals[at]-s.price[j]))
	}
	for _, j := range s.holders[b.object] {
		s.entry[j] = math.Inf(1)
	}
	copy(s.dist, s.entry)
}

// settleNext relaxes the edges of the node just settled, and returns the
// nearest open node, or None if none is nearer than limit.
func (s *search) settleNext(settled int, limit float64) int {
	if s.dist[settled] >= limit {
		return game.None
	}
	s.refresh(settled)
	c, reached := &s.caches[settled], s.dist[settled]
	base, price, dist := reached-s.price[settled], s.price, s.dist
	for _, k := range s.open {
		if d := base + c.best(k).loss + price[k]; d < dist[k] {
			dist[k], s.giver[k] = max(d, reached), settled
		}
	}
	for {
		at := s.nearest(limit)
		if at == game.None {
			return game.None
		}
		k := s.open[at]
		if s.giver[k] == game.None || s.confirm(s.giver[k], k) {
			s.open = slices.Delete(s.open, at, at+1)
			return k
		}
		// The offer had lapsed, so k may be farther away than it seemed.
		dist[k], s.giver[k] = s.entry[k], game.None
		for _, j := range s.settled {
			if d := dist[j] - price[j] + s.caches[j].best(k).loss + price[k]; d < dist[k] {
				dist[k], s.giver[k] = max(d, reached), j
			}
		}
	}
}

// nearest returns the position of the nearest open node that is nearer than
// limit, or None. A node with a free slot wins a tie, since it ends the search.
func (s *search) nearest(limit float64) int {
	nearest, least, dist := game.None, limit, s.dist
	for at, k := range s.open {
		if d := dist[k]; d-s.noise <= least && d < limit {
			if !s.full(k) {
				d = math.Nextafter(d-s.noise, math.Inf(-1))
			}
			if d < least {
				nearest, least = at, d
			}
		}
	}
	return nearest
}
