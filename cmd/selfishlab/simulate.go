package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/selfishlab/selfishlab/experiments/param"
	"github.com/selfishlab/selfishlab/internal/policy"
	"github.com/selfishlab/selfishlab/internal/render"
	"github.com/selfishlab/selfishlab/internal/simulation"
)

type simulateDoc struct {
	render.Header
	*simulation.Report
	remarks
}

func (a *app) simulate() *cobra.Command {
	var policies strings.Builder
	for _, kind := range policy.All() {
		fmt.Fprintf(&policies, "\n  %-16s %s", kind.Name, kind.About)
	}
	cmd := &cobra.Command{
		Use:   "simulate [--trace LOG...]",
		Short: "Play requests through caches, one by one",
		Long: `Play requests through caches, one by one. The requests are generated, at the
thesis's baseline by default, or replayed from a log. All policies see the same.

Policies:` + policies.String(),
		Example: `  selfishlab simulate --policy split,benefit,lru,optimum
  selfishlab simulate --beta 0.9 --selfish 10 --lambda-s 0
  selfishlab simulate --trace access.log --capacity 64MiB --policy lru,sieve,s3fifo`,
	}
	flags := bind(cmd, cmd.Flags(), simulation.Params()...)
	cmd.RunE = flags.run(func(ctx context.Context, v param.Values, paths []string) (func() error, error) {
		doc, r, err := simulation.Run(ctx, v, paths, cmd.InOrStdin())
		return func() error { return show(a, cmd, r, simulateDoc{render.NewHeader(v), doc, remarksOf(r)}) }, err
	})
	return cmd
}
