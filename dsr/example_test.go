package dsr_test

import (
	"context"
	"fmt"
	"log"

	"github.com/selfishlab/selfishlab/dsr"
	"github.com/selfishlab/selfishlab/game"
)

// The social optimum serves a busy node at the expense of a quiet one.
func ExampleOptimum() {
	zipf, err := game.Zipf(100, 0.8)
	if err != nil {
		log.Fatal(err)
	}
	g := game.Identical(2, 40, zipf, game.Prices{Local: 0, Remote: 1, Origin: 2})
	g.Players[1].Demand = zipf.WithTotal(10)

	best, err := dsr.Optimum(context.Background(), g)
	if err != nil {
		log.Fatal(err)
	}
	outcome, err := dsr.Evaluate(g, best.Placement)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("welfare %.4f, bound %.4f, mistreated %v\n", outcome.Welfare, best.Bound, outcome.Mistreated())
	// Output: welfare 17.9934, bound 17.9934, mistreated [0]
}
