package dsr

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/selfishlab/selfishlab/game"
	"github.com/selfishlab/selfishlab/internal/num"
)

// allianceRounds bounds the search in Alliance, since unlike nodes can cycle.
const allianceRounds = 100

// Alliance lets some nodes act as one player who maximises their joint gain,
// while every other node looks after itself. This is our own extension.
//
// From a starting placement, the alliance and the outsiders respond to each
// other in turn, each moving only for a strict gain. It returns where they stop
// and true, or the last placement and false if they have not stopped after a
// hundred rounds.
func Alliance(ctx context.Context, g *game.Game, start game.Placement, members []int) (game.Placement, bool, error) {
	state, err := game.NewState(g, start)
	if err != nil {
		return nil, false, err
	}
	var outsiders []int
	for j := range g.Players {
		if !slices.Contains(members, j) {
			outsiders = append(outsiders, j)
		}
	}
	if len(members) == 0 || len(members)+len(outsiders) != len(g.Players) {
		return nil, false, errors.New("an alliance needs one or more distinct nodes of the game")
	}
	for range allianceRounds {
		allied, err := respondJointly(ctx, g, state, members, outsiders)
		if err != nil {
			return nil, false, err
		}
		others, err := state.Round(game.Cost, outsiders)
		if err != nil || !allied && others == 0 {
			return state.Placement(), true, err
		}
	}
	return state.Placement(), false, nil
}

// respondJointly moves the members to their optimum, in which an object that an
// outsider holds needs no first copy. It reports whether that gained anything.
func respondJointly(ctx context.Context, g *game.Game, state *game.State, members, outsiders []int) (bool, error) {
	before := state.Placement()
	alliance := &game.Game{Objects: g.Objects, Prices: g.Prices}
	for _, j := range members {
		alliance.Players = append(alliance.Players, g.Players[j])
	}
	cover := alliance.CoverValues()
	for _, j := range outsiders {
		for _, i := range before[j] {
			cover[i] = 0
		}
	}
	best, _, err := solve(ctx, alliance, cover)
	if err != nil {
		return false, err
	}
	after := slices.Clone(before)
	for at, j := range members {
		after[j] = g.Fill(j, best[at])
	}
	gain := func(p game.Placement) (sum float64) {
		for _, j := range members {
			err = cmp.Or(err, state.Move(j, p[j]))
		}
		for _, j := range members {
			sum += state.Traffic(j).Gain(g.Prices)
		}
		return sum
	}
	if gained, had := gain(after), gain(before); !num.Exceeds(gained, had) {
		return false, err
	}
	gain(after)
	return true, err
}
