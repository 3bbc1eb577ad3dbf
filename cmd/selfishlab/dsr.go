package main

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/selfishlab/selfishlab/experiments/param"
	"github.com/selfishlab/selfishlab/experiments/result"
	"github.com/selfishlab/selfishlab/internal/render"
	"github.com/selfishlab/selfishlab/internal/scenario"
	"github.com/selfishlab/selfishlab/internal/view"
	"github.com/selfishlab/selfishlab/tsls"
)

var onlyParam = param.Param{Name: "only", Kind: param.Choice, Choices: []string{view.Greedy, view.Equilibrium, view.Optimum}, Many: true, Help: "compute only these strategies"}

type dsrDoc struct {
	render.Header
	view.Comparison
	remarks
}

func (a *app) dsr() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "dsr",
		Short: "Solve one replication game",
		Long: `Solve one replication game: the greedy placement, the Nash equilibrium that
TSLS finds, and the social optimum. All three are scored with nodes serving each
other. The defaults are the example in §8 of the DSR paper.`,
		Example: `  selfishlab dsr --rates 1,10
  selfishlab dsr --nodes 8 --objects 1000 --spread 1 --k 1 --order random
  selfishlab dsr --demand demand.csv --capacity 10 --format json`,
		Args: noArguments,
	}
	flags := bind(cmd, cmd.Flags(), append(scenario.DemandParams(), scenario.K, scenario.Order, onlyParam)...)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		v, err := flags.values()
		if err != nil {
			return err
		}
		var r result.Result
		var g scenario.Group
		var strategies []view.Strategy
		err = track(cmd, func(ctx context.Context) error {
			if g, err = scenario.Load(ctx, v, cmd.InOrStdin(), &r); err != nil {
				return err
			}
			strategies, err = solveStrategies(ctx, g, v)
			return err
		})
		if err != nil {
			return err
		}
		r.Tables = []result.Table{view.Placements(g, strategies), view.Summary(strategies)}
		var findings []string
		for _, s := range strategies {
			if s.Name != view.Greedy || len(strategies) == 1 {
				findings = append(findings, view.Verdict(g, s))
			}
		}
		r.Finding = strings.Join(findings, " ")
		return show(a, cmd, &r, dsrDoc{render.NewHeader(v), view.Compare(g, strategies), remarksOf(&r)})
	}
	return cmd
}

func solveStrategies(ctx context.Context, g scenario.Group, v param.Values) ([]view.Strategy, error) {
	order, err := scenario.TurnOrder(g, v.Text(scenario.Order), v.Int(scenario.Seed))
	if err != nil {
		return nil, err
	}
	names := slices.DeleteFunc(slices.Clone(onlyParam.Choices), func(name string) bool {
		return v.Has(onlyParam) && !slices.Contains(v.Texts(onlyParam), name)
	})
	return view.SolveAll(ctx, g.Game, tsls.Options{K: v.Int(scenario.K), Order: order}, names...)
}
