package tsls

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/selfishlab/selfishlab/game"
	"github.com/selfishlab/selfishlab/internal/num"
)

// A Merit scores a player's claim to a late turn (§7.1).
type Merit func(game.Player) float64

// Capacity is the merit C_j: what a node gives the group.
func Capacity(p game.Player) float64 { return float64(p.Capacity) }

// Rate is the merit ρ_j: how much a node has at stake.
func Rate(p game.Player) float64 { return p.Demand.Total() }

// Product is the merit C_j·ρ_j.
func Product(p game.Player) float64 { return Capacity(p) * Rate(p) }

// MeritOrder returns the turn order in which higher merit takes the later turn,
// which is the better one when demand is similar (§5.2). Ties go by id.
func MeritOrder(g *game.Game, merit Merit) []int {
	order := byID(len(g.Players))
	slices.SortStableFunc(order, func(a, b int) int {
		x, y := merit(g.Players[a]), merit(g.Players[b])
		if num.Tied(x, y) {
			return 0
		}
		return cmp.Compare(x, y)
	})
	return order
}

// RandomOrder returns a turn order drawn uniformly.
func RandomOrder(g *game.Game, rng *rand.Rand) []int {
	return rng.Perm(len(g.Players))
}

func byID(n int) []int {
	order := make([]int, n)
	for j := range order {
		order[j] = j
	}
	return order
}

// checkOrder returns a copy of a turn order, or the order by id for nil.
func checkOrder(order []int, n int) ([]int, error) {
	if order == nil {
		return byID(n), nil
	}
	if !slices.Equal(slices.Sorted(slices.Values(order)), byID(n)) {
		return nil, fmt.Errorf("the turn order must name each of the %d nodes exactly once", n)
	}
	return slices.Clone(order), nil
}
