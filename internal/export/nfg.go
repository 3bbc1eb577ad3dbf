package export

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/selfishlab/selfishlab/dsr"
	"github.com/selfishlab/selfishlab/game"
	"github.com/selfishlab/selfishlab/internal/scenario"
	"github.com/selfishlab/selfishlab/internal/work"
)

// nfg writes the game in Gambit's strategic form. A strategy is a full cache,
// in lexicographic order, and a payoff is the node's gain.
//
// Gambit reads decimals exactly, so rounding noise would break ties. Gains are
// therefore cut to ten digits of the largest possible.
func nfg(ctx context.Context, w *bufio.Writer, g scenario.Group) error {
	n := len(g.Players)
	strategies, counts := make([]*combin.CombinationGenerator, n), make([]string, n)
	names, p := make([]string, n), make(game.Placement, n)
	// next moves a node to its next strategy, and reports false when it starts over.
	next := func(j int) bool {
		more := strategies[j] != nil && strategies[j].Next()
		if !more {
			strategies[j] = combin.NewCombinationGenerator(g.Objects, g.Slots(j))
			strategies[j].Next()
		}
		p[j] = strategies[j].Combination(p[j])
		return more
	}
	for j := range n {
		next(j)
		counts[j] = strconv.Itoa(combin.Binomial(g.Objects, g.Slots(j)))
		names[j] = strings.ReplaceAll(strconv.QuoteToASCII(g.Node(j)), `\\`, `\x5c`)
	}
	state, err := game.NewState(g.Game, p)
	if err != nil {
		return err
	}
	fmt.Fprintf(w, "NFG 1 R \"Replication game\" { %s } { %s }\n\n", strings.Join(names, " "), strings.Join(counts, " "))

	decimals, share := max(0, 10-int(math.Ceil(math.Log10(ceiling(g.Game))))), 1/dsr.Profiles(g.Game)
	gains := make([]string, n)
	for more := true; more; {
		for j := range gains {
			if gains[j] = strconv.FormatFloat(state.Traffic(j).Gain(g.Prices), 'f', decimals, 64); decimals > 0 {
				gains[j] = strings.TrimSuffix(strings.TrimRight(gains[j], "0"), ".")
			}
		}
		w.WriteString(strings.Join(gains, " ") + "\n")
		more = false
		for j := 0; j < n && !more; j++ { // the first node's strategy varies fastest
			more = next(j)
			if err := cmp.Or(state.Move(j, p[j]), work.Advance(ctx, share)); err != nil {
				return err
			}
		}
	}
	return nil
}
