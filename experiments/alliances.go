package experiments

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/selfishlab/selfishlab/dsr"
	"github.com/selfishlab/selfishlab/experiments/param"
	"github.com/selfishlab/selfishlab/experiments/result"
	"github.com/selfishlab/selfishlab/internal/num"
	"github.com/selfishlab/selfishlab/internal/scenario"
	"github.com/selfishlab/selfishlab/internal/view"
	"github.com/selfishlab/selfishlab/internal/work"
	"github.com/selfishlab/selfishlab/plots"
	"github.com/selfishlab/selfishlab/tsls"
)

var alliances = Experiment{
	Name:     "alliances",
	Question: "What do members and outsiders get as an alliance grows, and would a member leave?",
	Source:   ourOwn,
	params: paperParams(scenario.Nodes.WithDefault("10"), scenario.Objects.WithDefault("1000"), scenario.Capacities.WithDefault("20"),
		scenario.Spread.WithDefault("0.5"), scenario.RateSkew, scenario.Seed),
	run: runAlliances,
}

func runAlliances(ctx context.Context, v param.Values) (*result.Result, error) {
	g, err := scenario.Generate(ctx, v)
	if err != nil {
		return nil, err
	}
	start, err := equilibrium(ctx, g, 1, nil)
	if err != nil {
		return nil, err
	}
	// gains returns each node's gain with an alliance, relative to its gain with none.
	gains := func(ctx context.Context, members []int) (ratios []float64, settled bool, err error) {
		p := start.Placement
		if settled = len(members) == 0; !settled {
			if p, settled, err = dsr.Alliance(ctx, g, p, members); err != nil {
				return nil, false, err
			}
		}
		outcome, err := dsr.Evaluate(g, p)
		for j, node := range outcome.Nodes {
			ratios = append(ratios, 1+num.Ratio(node.Gain-start.Nodes[j].Gain, start.Nodes[j].Gain))
		}
		return ratios, settled, err
	}
	t := result.NewTable("alliances", "Gain relative to the equilibrium with no alliance, when the first nodes ally", result.Key("size", "members"),
		result.Value("members", "mean member", 4), result.Value("worst_member", "worst member", 4), result.Value("outsiders", "mean outsider", 4),
		result.Value("leavers", "would leave", 0), result.Value("settled", "settled", 0))
	t.Rows, err = work.Map(ctx, work.Indices(len(g.Players) + 1)[1:], func(ctx context.Context, size int) ([]result.Cell, error) {
		ratios, settled, err := gains(ctx, work.Indices(size))
		if err != nil {
			return nil, err
		}
		leavers := 0
		for j := range size {
			outside, rests, err := gains(ctx, slices.Delete(work.Indices(size), j, j+1))
			if err != nil {
				return nil, err
			}
			if settled = settled && rests; num.Exceeds(outside[j], ratios[j]) {
				leavers++
			}
		}
		return append(cells(float64(size), stat.Mean(ratios[:size], nil), slices.Min(ratios[:size]), stat.Mean(ratios[size:], nil), float64(leavers)), result.Bool(settled)), nil
	})
	if err != nil {
		return nil, err
	}
	best, err := view.Solve(ctx, g, view.Optimum, tsls.Options{})
	if err != nil {
		return nil, err
	}
	leavers := t.Numbers("leavers")
	lasting := len(leavers)
	for lasting > 1 && leavers[lasting-1] > 0 {
		lasting--
	}
	return &result.Result{
		Finding: fmt.Sprintf("An alliance of all raises the group's total gain by %s, and %d of its members would rather leave. The largest alliance that no member would leave has %s.",
			result.Percent(best.Welfare-start.Welfare, start.Welfare), int(last(leavers)), result.Count(lasting, "member")),
		Notes:  []string{"Members make no payments to each other. One who leaves assumes that the rest stay allied."},
		Tables: []result.Table{t},
		Charts: []plots.Chart{{Name: "gains", Title: "Members and outsiders as the alliance grows", X: plots.Axis{Label: "members"}, Y: plots.Axis{Label: "gain ÷ gain with no alliance"},
			Series: []plots.Series{t.Series("mean member", "size", "members"), t.Series("mean outsider", "size", "outsiders"), t.Series("worst member", "size", "worst_member")}}},
	}, nil
}
