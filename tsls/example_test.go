package tsls_test

import (
	"fmt"
	"log"

	"github.com/selfishlab/selfishlab/game"
	"github.com/selfishlab/selfishlab/tsls"
)

func ExampleRun() {
	zipf, err := game.Zipf(10, 0.8)
	if err != nil {
		log.Fatal(err)
	}
	g := game.Identical(2, 4, zipf, game.Prices{Local: 0, Remote: 1, Origin: 2})
	result, err := tsls.Run(g, tsls.Options{K: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Placement, "after", result.Rounds, "round")
	// Output: [[0 1 2 4] [0 1 3 5]] after 1 round
}
