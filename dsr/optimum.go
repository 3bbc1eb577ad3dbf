package dsr

import (
	"context"
	"slices"

	"github.com/selfishlab/selfishlab/game"
	"github.com/selfishlab/selfishlab/internal/topk"
)

// A Solution is a placement of the highest welfare, and the proof of it.
type Solution struct {
	Placement game.Placement
	// SlotPrices holds y_j, what one more slot at node j is worth to the group.
	SlotPrices []float64
	// Bound is the [Bound] at those prices. It equals the placement's welfare
	// but for rounding, so no placement does better.
	Bound float64
}

// Optimum returns the exact social optimum for any demand. Every cache is full,
// and a node may hold an object that it never requests. Where several
// placements tie, the choice among them is arbitrary but repeatable.
//
// Its memory follows the stored rates and the square of the number of nodes. It
// returns early with the context's error if that ends.
func Optimum(ctx context.Context, g *game.Game) (Solution, error) {
	if err := g.Validate(); err != nil {
		return Solution{}, err
	}
	var p game.Placement
	var prices []float64
	err := ctx.Err()
	if allIdentical(g) {
		p, prices = solveIdentical(g)
	} else {
		p, prices, err = solve(ctx, g, g.CoverValues())
	}
	if err != nil {
		return Solution{}, err
	}
	for j := range p {
		p[j] = g.Fill(j, p[j])
	}
	return Solution{Placement: p, SlotPrices: prices, Bound: Bound(g, prices)}, nil
}

// solve returns the best placement for the given U_i, with free slots where
// nothing gains, and its slot prices.
func solve(ctx context.Context, g *game.Game, cover []float64) (game.Placement, []float64, error) {
	s := newSolver(g, cover)
	if err := s.solve(ctx); err != nil {
		return nil, nil, err
	}
	p := make(game.Placement, len(g.Players))
	for j := range p {
		p[j] = topk.IDs(s.caches[j].held)
	}
	return p, s.price, nil
}

// Bound returns an upper bound on the welfare of every placement, given any
// price y_j ≥ 0 for a slot at each node.
//
// Welfare is a sum over objects: U_i = (t_s−t_r)·Σ_j r_ij if anyone holds i, and
// D_ij = (t_r−t_l)·r_ij for each holder j. Let every object pick, regardless of
// capacities, the holders that maximise its welfare less the prices of their
// slots. The sum of those maxima plus Σ y_j·C_j is the bound: the Lagrangian
// dual of the capacity constraints.
func Bound(g *game.Game, slotPrices []float64) float64 {
	// toCover[i] is the least loss at which some node can hold object i.
	toCover := slices.Repeat([]float64{slices.Min(slotPrices)}, g.Objects)
	bound := 0.0
	for j, player := range g.Players {
		bound += slotPrices[j] * float64(g.Slots(j))
		for i, rate := range player.Demand.All() {
			loss := slotPrices[j] - rate*g.Prices.Saving(true)
			if loss < 0 {
				bound -= loss
				loss = 0
			}
			if loss < toCover[i] {
				toCover[i] = loss
			}
		}
	}
	for i, cover := range g.CoverValues() {
		bound += max(0, cover-toCover[i])
	}
	return bound
}
