package experiments

import (
	"context"
	"fmt"

	"github.com/selfishlab/selfishlab/experiments/param"
	"github.com/selfishlab/selfishlab/experiments/result"
	"github.com/selfishlab/selfishlab/internal/scenario"
	"github.com/selfishlab/selfishlab/internal/work"
)

// This file holds what the experiments on unlike nodes share.

// unlikeParams returns the parameters of a log's busiest clients, with synthetic
// demand in their place when no log is given.
func unlikeParams(more ...param.Param) []param.Param {
	return override([]param.Param{
		scenario.Trace.WithHelp("request log to take the demand from; unset, it is synthetic"), scenario.Nodes.WithDefault("28"), scenario.Capacity.WithDefault("25"),
		scenario.Beta, scenario.Objects.WithDefault("2000"), scenario.Alpha, scenario.Spread.WithDefault("1"), scenario.RateSkew.WithDefault("1"), scenario.Seed,
	}, append(more, scenario.LogParams()...)...)
}

// unlikeGroup returns the group of unlikeParams, and says in r where it is from.
func unlikeGroup(ctx context.Context, v param.Values, r *result.Result) (scenario.Group, error) {
	if !v.Has(scenario.Trace) {
		g, err := scenario.Generate(ctx, v)
		r.Notes = append(r.Notes, "The demand is synthetic. Set trace=LOG to use a request log.")
		return scenario.Group{Game: g}, err
	}
	if err := scenario.Refuse(v, "the trace gives the demand", scenario.Objects, scenario.Alpha, scenario.Spread, scenario.RateSkew); err != nil {
		return scenario.Group{}, err
	}
	log, err := scenario.ReadLog(work.Part(ctx, 0), v, []string{v.Text(scenario.Trace)}, nil)
	if err != nil {
		return scenario.Group{}, err
	}
	defer log.Close()
	log.Describe(r)
	r.Notes = append(r.Notes, fmt.Sprintf("The demand is that of the log's %s.", result.Count(len(log.Players), "busiest client")))
	return log.Group, nil
}
