package rebate_test

import (
	"fmt"
	"log"

	"github.com/selfishlab/selfishlab/game"
	"github.com/selfishlab/selfishlab/rebate"
)

// When nodes pay their own costs, defection runs far past η_critical.
func ExampleMarket_Defect() {
	market, err := rebate.New(rebate.Config{
		Nodes: 40, Objects: 5000, Capacity: 50, Alpha: 0.8, RebateRatio: 0.5, DownloadCost: 1,
	})
	if err != nil {
		log.Fatal(err)
	}
	d, err := market.Defect(rebate.Strategy{Goal: game.Cost})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("λ_opt", market.Optimum().Split, "η_critical", d.Critical, "η_nash", d.Nash)
	// Output: λ_opt 0.28 η_critical 17 η_nash 39
}
