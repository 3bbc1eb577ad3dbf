package game

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
)

// Round lets each of some players in turn make its best response, and returns
// how many of them moved.
func (s *State) Round(goal Goal, players []int) (moves int, err error) {
	for _, j := range players {
		if j < 0 || j >= len(s.held) {
			return moves, fmt.Errorf("there is no node %d among %d", j+1, len(s.held))
		}
		if best := s.BestResponse(j, goal); !slices.Equal(best, s.held[j]) {
			moves++
			if err := s.Move(j, best); err != nil {
				return moves, err
			}
		}
	}
	return moves, nil
}

// Dynamics is how a run of best responses ended. If it neither converged nor
// cycled, it ran out of rounds.
type Dynamics struct {
	// Converged means that none of the players who could move wants to.
	Converged bool
	// Cycle, if not 0, is the number of rounds after which the play repeats for
	// ever. It can happen to unlike nodes under the goal Net.
	Cycle  int
	Rounds int // in which someone moved
	Moves  int
}

// Play repeats [State.Round] until no one moves, a placement recurs, or a number
// of rounds have passed. A node switches only for a strict gain. This is our own
// extension: the thesis lets a selfish node choose only its split factor.
func (s *State) Play(ctx context.Context, goal Goal, players []int, rounds int) (Dynamics, error) {
	var d Dynamics
	seen := make(map[[sha256.Size]byte]int)
	for ; ; d.Rounds++ {
		fingerprint := sha256.Sum256(fmt.Append(nil, s.held))
		if first, ok := seen[fingerprint]; ok {
			d.Cycle = d.Rounds - first
		}
		if d.Cycle > 0 || d.Rounds >= rounds {
			return d, nil
		}
		seen[fingerprint] = d.Rounds
		before := d.Moves
		for at := range players {
			moves, err := s.Round(goal, players[at:at+1])
			if d.Moves += moves; cmp.Or(err, ctx.Err()) != nil {
				return d, cmp.Or(err, ctx.Err())
			}
		}
		if d.Converged = d.Moves == before; d.Converged {
			return d, nil
		}
	}
}
