package dsr

import (
	"context"
	"math"
	"slices"

	"github.com/selfishlab/selfishlab/game"
)

// A solver finds the optimum by successive shortest paths. It opens the slots
// one at a time, and keeps the placement optimal for the slots open so far.
//
// The best use of a new slot is a chain: its node takes an object from a second
// node, which takes one from a third, and the last adds an object from outside.
// So the search runs over nodes alone, however many objects there are. The slot
// prices are the potentials that keep its edge lengths non-negative.
type solver struct {
	game  *game.Game
	stock *stock
	price []float64

	// Dijkstra's state, kept between searches to spare allocations.
	dist          []float64
	taker         []int // the node before this one in its chain
	open, settled []int
}

func newSolver(g *game.Game, cover []float64) *solver {
	n := len(g.Players)
	stock := newStock(g, cover)
	return &solver{
		game:  g,
		stock: stock,
		price: slices.Repeat([]float64{stock.highestValue()}, n),
		dist:  make([]float64, n),
		taker: make([]int, n),
	}
}

// solve takes what head start it can, and then opens the remaining slots of all
// nodes at the same relative pace, which keeps prices close and chains short.
func (s *solver) solve(ctx context.Context) error {
	if prices, held := headStart(ctx, s.stock); held != nil {
		s.price = prices
		s.stock.load(held)
	}
	closed := make([]int, len(s.price))
	for j := range closed {
		closed[j] = s.game.Slots(j) - len(s.stock.caches[j].held)
	}
	steps := slices.Max(closed)
	for step := range steps {
		for j, slots := range closed {
			if slots*(step+1)/steps == slots*step/steps || s.price[j] == 0 {
				continue
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			s.openSlot(j)
		}
	}
	return ctx.Err()
}

// openSlot gives node source one more slot and puts it to its best use.
func (s *solver) openSlot(source int) {
	last, length := s.search(source)
	for _, j := range s.settled {
		s.price[j] = max(0, s.price[j]-(length-s.dist[j]))
	}
	type transfer struct{ object, from, to int }
	var chain []transfer // read whole before any move changes the offers
	for j := last; j != source; j = s.taker[j] {
		chain = append(chain, transfer{int(s.stock.offers[s.taker[j]][j].object), j, s.taker[j]})
	}
	if added := s.stock.bestAddition(last); added.ID != game.None {
		s.stock.add(last, added.ID)
	} else {
		s.price[last] = 0
	}
	for _, t := range chain {
		s.stock.remove(t.from, t.object)
		s.stock.add(t.to, t.object)
	}
}

// search finds the shortest chain from source, and returns its last node and
// its length. It leaves the chain in s.taker.
func (s *solver) search(source int) (last int, length float64) {
	s.open, s.settled = s.open[:0], s.settled[:0]
	for j := range s.dist {
		s.dist[j] = math.Inf(1)
		if j != source {
			s.open = append(s.open, j)
		}
	}
	s.dist[source], length = 0, math.Inf(1)
	for j := source; j != game.None; j = s.settleNext(j, length) {
		s.settled = append(s.settled, j)
		if s.dist[j]+s.price[j]-s.stock.additionCeiling(j) >= length {
			continue
		}
		if d := s.dist[j] + max(0, s.price[j]-s.stock.bestAddition(j).Value); d < length {
			last, length = j, d
		}
	}
	return last, length
}

// settleNext relaxes the edges of the node just settled, and returns the
// nearest open node, or None if none is nearer than limit.
func (s *solver) settleNext(settled int, limit float64) int {
	offers, base := s.stock.offers[settled], s.dist[settled]+s.price[settled]
	for {
		nearest, least := game.None, limit
		for at, j := range s.open {
			if d := base - s.price[j] - offers[j].gain; d < s.dist[j] {
				s.dist[j], s.taker[j] = max(d, s.dist[settled]), settled
			}
			if s.dist[j] < least {
				nearest, least = at, s.dist[j]
			}
		}
		if nearest == game.None {
			return game.None
		}
		j := s.open[nearest]
		if s.stock.confirm(s.taker[j], j) {
			s.open[nearest] = s.open[len(s.open)-1]
			s.open = s.open[:len(s.open)-1]
			return j
		}
		// The offer had lapsed, so j may be farther away than it seemed.
		s.dist[j] = math.Inf(1)
		for _, k := range s.settled {
			if d := s.dist[k] + s.price[k] - s.price[j] - s.stock.offers[k][j].gain; d < s.dist[j] {
				s.dist[j], s.taker[j] = max(d, s.dist[settled]), k
			}
		}
	}
}
