package analysis

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/selfishlab/selfishlab/game"
	"github.com/selfishlab/selfishlab/plots"
)

// steepest is the largest exponent that a fit returns.
const steepest = 20

// fitZipf returns the maximum-likelihood exponent of a Zipf law over the ranks
// of the given counts, which must be in falling order. It is the α at which the
// law's mean log rank equals that of the requests.
func fitZipf(counts []float64) float64 {
	logRanks := make([]float64, len(counts))
	for i := range logRanks {
		logRanks[i] = math.Log(float64(i + 1))
	}
	observed := stat.Mean(logRanks, counts)
	weights := make([]float64, len(counts))
	low, high := 0.0, float64(steepest)
	for range 30 {
		alpha := (low + high) / 2
		for i, logRank := range logRanks {
			weights[i] = math.Exp(-alpha * logRank)
		}
		if stat.Mean(logRanks, weights) > observed {
			low = alpha
		} else {
			high = alpha
		}
	}
	return math.Round(low*1e6) / 1e6
}

// popularity returns the group's requests for each object, the most first.
func popularity(g *game.Game) []float64 {
	counts := slices.DeleteFunc(g.GroupRates(), func(count float64) bool { return count == 0 })
	slices.Sort(counts)
	slices.Reverse(counts)
	return counts
}

func popularityChart(counts []float64, alpha float64) (plots.Chart, error) {
	zipf, err := game.Zipf(max(1, len(counts)), alpha)
	zipf = zipf.WithTotal(floats.Sum(counts))
	seen, fitted := plots.Series{Name: "requests", Style: plots.Points}, plots.Series{Name: fmt.Sprintf("Zipf law, α = %.2f", alpha)}
	for i := 0; i < len(counts); i += 1 + i/10 {
		seen.Add(float64(i+1), counts[i])
		fitted.Add(float64(i+1), zipf.Rate(i))
	}
	return plots.Chart{Name: "popularity", Title: "How popular the group's objects are",
		X: plots.Axis{Label: "rank of the object", Log: true}, Y: plots.Axis{Label: "requests", Log: true}, Series: []plots.Series{seen, fitted}}, err
}
