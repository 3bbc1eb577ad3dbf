package export

import (
	"bufio"
	"context"
	"fmt"

	"github.com/selfishlab/selfishlab/internal/scenario"
)

// lp writes the optimum as a linear program. Its matrix is that of a flow, so
// its vertices are whole and it needs no integer variables.
func lp(ctx context.Context, w *bufio.Writer, g scenario.Group) error {
	w.WriteString(`\ The social optimum of a replication game. xJ_I: node J holds object I. zI: someone holds
\ object I. spareJ: slots of node J for objects that it never requests. poolI: I is in such a slot.
`)
	legend(w, `\`, g)
	// each calls a function for every pair with a rate.
	each := func(f func(j, i int, rate float64)) {
		for j := 0; j < len(g.Players) && ctx.Err() == nil; j++ {
			for i, rate := range g.Players[j].Demand.All() {
				f(j+1, i+1, rate)
			}
		}
	}
	w.WriteString("Maximize\n welfare:\n")
	for i, value := range g.CoverValues() {
		fmt.Fprintf(w, "  + %g z%d\n", value, i+1)
	}
	holders := make([][]int32, g.Objects)
	each(func(j, i int, rate float64) {
		fmt.Fprintf(w, "  + %g x%d_%d\n", rate*g.Prices.Saving(true), j, i)
		holders[i-1] = append(holders[i-1], int32(j))
	})

	w.WriteString("Subject To\n")
	for j, p := range g.Players {
		fmt.Fprintf(w, " capacity%d: spare%[1]d\n", j+1)
		for i := range p.Demand.All() {
			fmt.Fprintf(w, "  + x%d_%d\n", j+1, i+1)
		}
		fmt.Fprintf(w, "  <= %d\n", g.Slots(j))
	}
	for i, nodes := range holders {
		fmt.Fprintf(w, " held%d: z%[1]d - pool%[1]d\n", i+1)
		for _, j := range nodes {
			fmt.Fprintf(w, "  - x%d_%d\n", j, i+1)
		}
		w.WriteString("  <= 0\n")
	}
	w.WriteString(" pool:\n")
	for i := range g.Objects {
		fmt.Fprintf(w, "  + pool%d\n", i+1)
	}
	for j := range g.Players {
		fmt.Fprintf(w, "  - spare%d\n", j+1)
	}

	w.WriteString("  <= 0\nBounds\n")
	for i := range g.Objects {
		fmt.Fprintf(w, " z%d <= 1\n", i+1)
	}
	each(func(j, i int, _ float64) { fmt.Fprintf(w, " x%d_%d <= 1\n", j, i) })
	w.WriteString("End\n")
	return ctx.Err()
}
