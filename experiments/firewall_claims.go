package experiments

import (
	"context"
	"slices"

	"github.com/selfishlab/selfishlab/experiments/param"
	"github.com/selfishlab/selfishlab/experiments/result"
	"github.com/selfishlab/selfishlab/internal/firewall"
)

func checkFirewall(_ context.Context, v param.Values, r *result.Result) ([]result.Claim, error) {
	best, f := r.Tables[0], firewallRuns{r.Tables[1], v}
	speeds := v.Floats(speedParam)
	// every reports whether something holds of a policy at each speed.
	every := func(holds func(policy string, speed float64) bool, policies ...string) bool {
		return !slices.ContainsFunc(policies, func(policy string) bool {
			return slices.ContainsFunc(speeds, func(speed float64) bool { return !holds(policy, speed) })
		})
	}
	sensitive := func(free string) bool {
		return every(func(policy string, speed float64) bool {
			_, discard := f.sensitivity(policy, speed, free, "discard")
			_, forwarding := f.sensitivity(policy, speed, free, "forwarding")
			return rises(discard) && falls(forwarding)
		}, "SRP", "PAR")
	}
	example := func(free string) string {
		_, discard := f.sensitivity("SRP", 0, free, "discard")
		return "for one, discards of " + listed(discard...)
	}
	column := func(policy, name string) []float64 { return best.Where("policy", result.Text(policy)).Numbers(name) }
	var drops []float64
	for _, speed := range speeds {
		drops = append(drops, f.curve("SRP", speed, "discard")[0]-last(f.curve("SRP", speed, "discard")))
	}
	// spread is how far movement can raise a policy's cost, beyond its extreme setting.
	spread := func(policy string) float64 {
		return slices.Max(gaps(f.curve(policy, 10, "cost"), f.curve(policy, 0, "cost")))
	}
	floor := firewall.Ratios{Discard: f.curve("SRP", 0, "discard_bound")[0], Forwarding: f.curve("SRP", 0, "forwarding_bound")[0]}.Cost(v.Float(gammaParam))
	theta, sigma, discard := column("SRP", "setting_forwarding"), column("PAR", "setting_forwarding"), column("SRP", "discard")
	costs := []float64{column("SRP", "cost")[0], column("SRP", "cost")[1], column("PAR", "cost")[0], column("PAR", "cost")[1]}
	allSame := []float64{f.curve("PAR", 0, "discard")[0], last(f.curve("SRP", 0, "discard"))}
	const otherPaths = "The trend is the thesis's. The figure depends on the lengths of paths, in a network that the thesis does not give."
	return []result.Claim{
		result.Check("srp-discard", "thesis Figure 8-6 a", "under SRP the discard ratio falls with θ",
			every(func(p string, speed float64) bool { return falls(f.curve(p, speed, "discard")) }, "SRP"), fromTo(f.curve("SRP", 0, "discard"))),
		result.Check("srp-slope", "thesis Figure 8-6 a", "and by less, the faster nodes move", falls(drops), "by "+listed(drops...)),
		result.Check("srp-optimum", "thesis Figure 8-6 b", "forwarding is least at θ = 0.62 for fixed nodes", near(theta[0], 0.62, 0.1), "θ = "+listed(theta[0])).
			Unless(theta[0] == 0.4 && near(f.curve("SRP", 0, "forwarding")[2], f.curve("SRP", 0, "forwarding")[3], 0.001), "The curve is flat from 0.4 to 0.6."),
		result.Check("srp-shift", "thesis Figure 8-6 b", "the best θ is lower for moving nodes", falls(theta), listed(theta...)),
		result.Check("par-discard", "thesis Figure 8-8 a", "under PAR the discard ratio rises with σ",
			every(func(p string, speed float64) bool { return rises(f.curve(p, speed, "discard")) }, "PAR"), fromTo(f.curve("PAR", 0, "discard"))),
		result.Check("par-optimum", "thesis Figure 8-8 b", "forwarding is least at σ = 1 for fixed nodes, and at 2 to 3 for moving ones", sigma[0] == 1 && sigma[1] <= 3 && sigma[2] <= 3, "σ = "+listed(sigma...)).
			Unless(slices.Equal(sigma, []float64{3, 8, 8}), "The best σ does rise with movement. By the thesis's pseudocode σ = 1 admits everywhere, like σ = 0, so it cannot be the best."),
		result.Check("extremes", "thesis §8.12.2", "PAR at σ = 0 is similar to SRP at θ = 1 (within 0.02)", near(allSame[0], allSame[1], 0.02), "discards of "+listed(allSame...)).
			Unless(within(allSame, []float64{0.301, 0.233}, 0.005), "With fixed nodes, SRP as printed can never replace a rule with one that no node nearer the destination holds."),
		result.Check("overall", "thesis Figures 8-7, 8-9", "at γ = 0.25 the least overall costs are 0.272, 0.285, 0.28 and 0.29", within(costs, []float64{0.272, 0.285, 0.28, 0.29}, 0.01),
			listed(costs...)+", above a lower bound of "+listed(floor)).
			Unless(floor > 0.29 && within(costs, []float64{0.642, 0.676, 0.639, 0.676}, 0.005), "The printed costs are below the bound. Equation (8-7) leaves out the packets that arrive, which travel farthest."),
		result.Check("movement", "thesis §8.12.3", "faster nodes discard less and forward more", falls(discard) && rises(column("SRP", "forwarding")) && falls(column("PAR", "discard")), listed(discard...)),
		result.Check("par-sensitive", "thesis §8.12.3", "PAR is more sensitive to movement than SRP", spread("PAR") > spread("SRP"), "cost rises by up to "+listed(spread("PAR"), spread("SRP"))),
		result.Check("skew", "thesis Figures 8-10, 8-11", "a higher α discards more and forwards less", sensitive("alpha"), example("alpha")),
		result.Check("size", "thesis Figures 8-12, 8-13", "a larger table discards more and forwards less", sensitive("table_size"), example("table_size")),
		result.Check("headline", "thesis §8.13", "1% of the rules stops about 42% of packets among fixed nodes, and 36% among moving ones", within(discard[:2], []float64{0.42, 0.36}, 0.01), listed(discard[:2]...)).
			Unless(within(discard[:2], []float64{0.442, 0.331}, 0.005), otherPaths),
		result.Check("bandwidth", "thesis §8.13", "SRP saves 30% of the wasted bandwidth, at every speed", slices.Max(column("SRP", "forwarding")) <= 0.7, "forwarding of "+listed(column("SRP", "forwarding")...)),
	}, nil
}
