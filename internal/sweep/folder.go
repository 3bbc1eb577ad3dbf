package sweep

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/selfishlab/selfishlab/experiments/param"
	"github.com/selfishlab/selfishlab/experiments/result"
	"github.com/selfishlab/selfishlab/internal/input"
	"github.com/selfishlab/selfishlab/internal/render"
	"github.com/selfishlab/selfishlab/internal/report"
	"github.com/selfishlab/selfishlab/internal/version"
	"github.com/selfishlab/selfishlab/internal/view"
	"github.com/selfishlab/selfishlab/internal/work"
	"github.com/selfishlab/selfishlab/plots"
)

const (
	manifestFile = "sweep.json"
	pointsDir    = "points"
	// CSVFile is the name of a sweep's outcome.
	CSVFile = "sweep.csv"
)

// A manifest says which sweep a folder holds.
type manifest struct {
	Format     int    `json:"format"`
	Experiment string `json:"experiment"`
	// Set holds only the parameters that the user changed, so that a parameter
	// added in a later version does not make this a different sweep.
	Set    []string       `json:"set"`
	Vary   []Axis         `json:"vary"`
	Table  string         `json:"table"`
	Inputs []result.Input `json:"inputs"`
}

// A storedPoint is the file of one finished point.
type storedPoint struct {
	Format  int          `json:"format"`
	At      string       `json:"at"`
	Version string       `json:"version"`
	Table   result.Table `json:"table"`
}

func (p *Plan) manifest() (manifest, error) {
	m := manifest{Format: render.Version, Experiment: p.Experiment.Name, Vary: p.Axes, Table: p.Table}
	var paths []string
	for _, changed := range p.Values.Changed() {
		if m.Set = append(m.Set, changed.Name+"="+strings.Join(p.Values.Texts(changed), ",")); changed.Kind == param.File {
			paths = append(paths, p.Values.Text(changed))
		}
	}
	slices.Sort(m.Set)
	for _, axis := range p.Axes {
		if axis.param.Kind == param.File {
			paths = append(paths, axis.Values...)
		}
	}
	for _, path := range paths {
		file, err := input.Identify(path)
		if err != nil {
			return m, err
		}
		m.Inputs = append(m.Inputs, file)
	}
	return m, nil
}

// A Folder is where a plan's points are stored.
type Folder struct {
	*Plan
	Dir string
}

// Open returns the folder of a plan, and makes it if it is new. A folder that
// holds anything else is refused and left as it is.
func Open(p *Plan, dir string) (*Folder, error) {
	m, err := p.manifest()
	if err != nil {
		return nil, err
	}
	// The listing comes first: another shard may be making the folder right now,
	// and it writes the manifest before anything else.
	entries, _ := os.ReadDir(dir)
	path := filepath.Join(dir, manifestFile)
	if stored, err := os.ReadFile(path); err == nil {
		var old manifest
		if json.Unmarshal(stored, &old) != nil || !sameJSON(old, m) {
			return nil, fmt.Errorf("%s holds a different sweep, or its input has changed (see %s); choose another --out", dir, path)
		}
	} else if slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return !strings.HasPrefix(e.Name(), ".") }) {
		return nil, fmt.Errorf("%s holds files that are not a sweep; choose an empty --out", dir)
	} else if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("cannot use %q for a sweep: %w", dir, err)
	} else if err := report.WriteFile(path, func(w io.Writer) error { return render.JSON(w, m) }); err != nil {
		return nil, err
	}
	return &Folder{p, dir}, work.Fail(os.MkdirAll(filepath.Join(dir, pointsDir), 0o777))
}

func sameJSON(a, b manifest) bool {
	x, _ := json.Marshal(a) // manifests always encode
	y, _ := json.Marshal(b)
	return bytes.Equal(x, y)
}

func (f *Folder) path(point int) string {
	return filepath.Join(f.Dir, pointsDir, fmt.Sprintf("%06d.json", point))
}

// load returns a stored point. One that cannot be read counts as missing.
func (f *Folder) load(point int) (stored storedPoint, ok bool) {
	data, err := os.ReadFile(f.path(point))
	ok = err == nil && json.Unmarshal(data, &stored) == nil && stored.At == f.describe(point) && stored.Table.Rectangular()
	return stored, ok
}

// Missing returns a shard's points that are not stored.
func (f *Folder) Missing(s Shard) []int {
	return slices.DeleteFunc(work.Indices(f.Points()), func(point int) bool {
		if !s.has(point) {
			return true
		}
		_, ok := f.load(point)
		return ok
	})
}

// Run computes and stores some points. It returns the errors of those that
// failed, which do not stop the others. A failure to store one does.
func (f *Folder) Run(ctx context.Context, points []int) (failures []string, err error) {
	failures, err = work.Map(ctx, points, func(ctx context.Context, point int) (string, error) {
		t, err := f.compute(ctx, point)
		if _, fatal := errors.AsType[noSuchTable](err); fatal {
			return "", err
		} else if err != nil {
			return fmt.Sprintf("%s: %v", f.describe(point), err), ctx.Err()
		}
		stored := storedPoint{render.Version, f.describe(point), version.String(), t}
		return "", report.WriteFile(f.path(point), func(w io.Writer) error { return json.NewEncoder(w).Encode(stored) })
	})
	// Remove takes only an empty folder. Without its manifest, the mended command can start afresh.
	if _, fatal := errors.AsType[noSuchTable](err); fatal && os.Remove(filepath.Join(f.Dir, pointsDir)) == nil {
		os.Remove(filepath.Join(f.Dir, manifestFile))
	}
	return slices.DeleteFunc(failures, func(failure string) bool { return failure == "" }), err
}

// Merge writes the stored points as one CSV, and plots a column of it: the
// given one, or else the first that holds outcomes.
func (f *Folder) Merge(column string) (*result.Result, error) {
	var tables []result.Table
	versions := make(map[string]bool)
	for point := range f.Points() {
		stored, ok := f.load(point)
		if !ok {
			continue
		}
		for at, value := range slices.Backward(f.coordinates(point)) {
			stored.Table = view.Tagged(stored.Table, f.Axes[at].param, value)
		}
		tables, versions[stored.Version] = append(tables, stored.Table), true
	}
	if len(tables) == 0 {
		return nil, work.Fail(errors.New("no point of the sweep succeeded"))
	}
	all, path := render.Join(tables), filepath.Join(f.Dir, CSVFile)
	r := &result.Result{Tables: []result.Table{all},
		Finding: fmt.Sprintf("%d of %s, in %s, are in %s.", len(tables), result.Count(f.Points(), "point"), result.Count(len(all.Rows), "row"), path)}
	if len(versions) > 1 {
		r.Warnings = append(r.Warnings, "the points come from several versions of the program: "+strings.Join(slices.Sorted(maps.Keys(versions)), ", "))
	}
	err := report.WriteFile(path, func(w io.Writer) error { return render.CSV(w, all) })
	if err == nil {
		r.Charts, err = f.charts(all, column)
	}
	for _, chart := range r.Charts {
		err = cmp.Or(err, report.WriteFile(filepath.Join(f.Dir, chart.Name+".png"), func(w io.Writer) error { return chart.Write(w, plots.PNG) }))
	}
	return r, err
}
