package experiments

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/selfishlab/selfishlab/experiments/param"
	"github.com/selfishlab/selfishlab/experiments/result"
	"github.com/selfishlab/selfishlab/game"
	"github.com/selfishlab/selfishlab/internal/scenario"
	"github.com/selfishlab/selfishlab/internal/sim"
	"github.com/selfishlab/selfishlab/internal/work"
	"github.com/selfishlab/selfishlab/plots"
	"github.com/selfishlab/selfishlab/rebate"
)

var watchParam = param.Param{Name: "watch", Kind: param.Int, Default: "1,3,10,100,1000", Min: 1, Max: 1e9, Many: true, Help: "how long the provider watches, in requests for each node"}

var audits = Experiment{
	Name:     "audits",
	Question: "How often must a provider catch selfish nodes, and can its ledger show them?",
	Source:   ourOwn,
	params: []param.Param{scenario.Nodes, scenario.Objects, scenario.Capacity, scenario.Alpha, scenario.Beta.WithDefault("0.7"), scenario.Cd,
		scenario.Selfish.WithDefault("2"), watchParam, scenario.Warmup, scenario.Replications.WithDefault("100"), scenario.Seed},
	run: runAudits,
}

// accusation is the score of rebate.Suspicion above which a node is accused: the
// usual bar for an outlier among robust scores.
const accusation = 3.5

func runAudits(ctx context.Context, v param.Values) (*result.Result, error) {
	m, err := scenario.Market(scenario.MarketConfig(v))
	if err != nil {
		return nil, err
	}
	needed, err := leastAudits(work.Part(ctx, 0), m.Config())
	if err != nil {
		return nil, err
	}
	selfish, nodes := v.Int(scenario.Selfish), m.Config().Nodes
	if selfish < 1 || selfish >= nodes {
		return nil, fmt.Errorf("the detector needs both classes, and %d of %s are selfish; change selfish", selfish, result.Count(nodes, "node"))
	}
	watches := slices.Compact(slices.Sorted(slices.Values(v.Ints(watchParam))))
	outcome, err := watchLedger(ctx, v, m, watches)
	if err != nil {
		return nil, err
	}
	detector := result.NewTable("detector", fmt.Sprint("Accusing the nodes whose paid transfers are over ", accusation, " deviations above the median"), slices.Concat(
		[]result.Column{result.Key("watch", "requests per node")}, sim.Columns("detected", "selfish accused"), sim.Columns("wronged", "honest accused"))...)
	curves := plots.Chart{Name: "detector", Title: "Detections against false accusations, as the bar is lowered",
		X: plots.Axis{Label: "share of honest nodes accused"}, Y: plots.Axis{Label: "share of selfish nodes accused"}}
	for at, watch := range watches {
		// accused returns the shares of the selfish and of the honest above a bar.
		accused := func(bar float64) (detected, wronged sim.Estimate) {
			share := func(first, end int) sim.Estimate {
				return outcome.Each(func(r sim.Replication) float64 {
					scores := suspicion(sim.Replication{Periods: r.Periods[:at+2]}.Measured())[first:end]
					return float64(floats.Count(func(score float64) bool { return score > bar }, scores)) / float64(len(scores))
				})
			}
			return share(0, selfish), share(selfish, nodes)
		}
		detected, wronged := accused(accusation)
		detector.Add(row(cells(float64(watch)), detected, wronged)...)
		curve := plots.Series{Name: result.Count(watch, "request") + " each", Points: []plots.Point{{}}}
		for bar := 12.0; bar > -4; bar -= 0.5 {
			detected, wronged := accused(bar)
			curve.Add(wronged.Mean, detected.Mean)
		}
		curves.Series = append(curves.Series, curve)
	}
	probability, _ := m.LeastAudit(game.Rebate)
	return &result.Result{
		Finding: fmt.Sprintf("At %s, catching a node that chases rebates with probability %.2f keeps everyone cooperating. After %s at each node, the ledger exposes %s of selfish nodes and wrongs %s of honest ones.",
			betaName(m.Config().RebateRatio), probability, result.Count(last(watches), "request"), percent(last(detector.Numbers("detected"))), percent(last(detector.Numbers("wronged")))),
		Notes:  []string{"An empty cell means that no audit is enough: the node gains even without its rebates. The detector assumes identical nodes."},
		Tables: []result.Table{detector, needed},
		Charts: []plots.Chart{curves, {Name: "least-audit", Title: "The least chance of being caught that keeps all nodes cooperating", X: betaAxis, Y: plots.Axis{Label: "probability"},
			Series: []plots.Series{needed.Series("goal rebate", "beta", "rebate"), needed.Series("goal net", "beta", "net")}}},
	}, nil
}

func suspicion(ledger sim.Ledger) []float64 {
	served := make([]int, len(ledger))
	for j, account := range ledger {
		served[j] = account.Served
	}
	return rebate.Suspicion(served)
}

func leastAudits(ctx context.Context, config rebate.Config) (result.Table, error) {
	t := result.NewTable("least-audit", "The least probability of being caught that makes cooperation an equilibrium", betaColumn,
		result.Value("rebate", "goal rebate", 3), result.Value("net", "goal net", 3), result.Value("cost", "goal cost", 3))
	var err error
	t.Rows, err = eachMarket(ctx, config, tenths, func(m *rebate.Market) ([]result.Cell, error) {
		row := []float64{m.Config().RebateRatio}
		for _, goal := range []game.Goal{game.Rebate, game.Net, game.Cost} {
			probability, enough := m.LeastAudit(goal)
			if !enough {
				probability = math.NaN()
			}
			row = append(row, probability)
		}
		return cells(row...), nil
	})
	return t, err
}

// watchLedger simulates the market with a ledger period up to each length of watch.
func watchLedger(ctx context.Context, v param.Values, m *rebate.Market, watches []int) (sim.Outcome, error) {
	g, err := scenario.Generate(ctx, v)
	if err != nil {
		return sim.Outcome{}, err
	}
	d, err := m.Defect(rebate.Strategy{Goal: game.Rebate})
	if err != nil {
		return sim.Outcome{}, err
	}
	phases, before := []sim.Phase{{Game: g, Requests: scenario.WarmupOf(v, len(g.Players))}}, 0
	for _, watch := range watches {
		phases, before = append(phases, sim.Phase{Game: g, Requests: (watch - before) * len(g.Players), Period: len(phases)}), watch
	}
	w, err := scenario.PhasedWorld(v, g, phases)
	if err != nil {
		return sim.Outcome{}, err
	}
	outcomes, err := w.Run(ctx, w.Split(m.Optimum().Split, v.Int(scenario.Selfish), d.Split))
	if err != nil {
		return sim.Outcome{}, err
	}
	return outcomes[0], nil
}
