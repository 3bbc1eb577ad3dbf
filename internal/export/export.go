// Package export writes a replication game for other solvers: Gambit's
// strategic form, DIMACS minimum-cost flow, and the LP format of CPLEX and GLPK.
package export

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/selfishlab/selfishlab/game"
	"github.com/selfishlab/selfishlab/internal/limit"
	"github.com/selfishlab/selfishlab/internal/scenario"
	"github.com/selfishlab/selfishlab/internal/suggest"
	"github.com/selfishlab/selfishlab/internal/work"
)

// Formats are the names that Write takes.
var Formats = []string{"nfg", "dimacs", "lp"}

// Write writes a game in a format. It writes nothing if the game is too large.
func Write(ctx context.Context, w io.Writer, g scenario.Group, format string) error {
	write := map[string]func(context.Context, *bufio.Writer, scenario.Group) error{"nfg": nfg, "dimacs": dimacs, "lp": lp}[format]
	if write == nil {
		return suggest.Unknown("format", format, Formats)
	}
	if format == "nfg" {
		if err := scenario.CheckProfiles(g.Game); err != nil {
			return err
		}
	} else if err := limit.Check("nodes × objects", float64(pairs(g.Game)), limit.Rates, "lower nodes or objects"); err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 1<<16)
	if err := write(ctx, out, g); err != nil {
		return err
	}
	return work.Fail(out.Flush()) // a bufio.Writer keeps its first error
}

// pairs returns the number of rates that the nodes store.
func pairs(g *game.Game) int {
	count := 0
	for _, p := range g.Players {
		count += p.Demand.Len()
	}
	return count
}

// sparse reports whether some node stores no rate for some object. It can hold
// such an object all the same, which the flow and the LP allow through one
// pool of spare slots, in place of a variable for each such pair.
func sparse(g *game.Game) bool { return pairs(g) < len(g.Players)*g.Objects }

// ceiling returns a bound on any gain, welfare included, that is above 0.
func ceiling(g *game.Game) float64 {
	return cmp.Or(g.TotalRate()*g.Prices.Saving(false), 1)
}

// legend writes, as comments, the names that are not just numbers.
func legend(w *bufio.Writer, comment string, g scenario.Group) {
	for j, name := range g.NodeNames {
		fmt.Fprintf(w, "%s node %d is %+.200q\n", comment, j+1, name)
	}
	for i, name := range g.ObjectNames {
		fmt.Fprintf(w, "%s object %d is %+.200q\n", comment, i+1, name)
	}
}
