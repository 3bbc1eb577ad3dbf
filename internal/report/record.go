// Package report stores results in a folder, with a page that shows them all.
package report

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/google/renameio/v2/maybe"

	"github.com/selfishlab/selfishlab/experiments"
	"github.com/selfishlab/selfishlab/experiments/param"
	"github.com/selfishlab/selfishlab/experiments/result"
	"github.com/selfishlab/selfishlab/internal/render"
	"github.com/selfishlab/selfishlab/internal/safe"
	"github.com/selfishlab/selfishlab/internal/scenario"
	"github.com/selfishlab/selfishlab/internal/version"
	"github.com/selfishlab/selfishlab/internal/work"
	"github.com/selfishlab/selfishlab/plots"
)

const recordFile = "result.json"

// A Record is a stored result, and all that is needed to make it again.
type Record struct {
	render.Header
	Name     string `json:"name"`
	Question string `json:"question"`
	Source   string `json:"source,omitempty"`
	Command  string `json:"command"`
	Version  string `json:"version"`
	Seed     *int   `json:"seed"` // null if nothing is random
	*result.Result
	Images []Image `json:"images,omitempty"`
}

// An Image is the files of one chart, the PNG first.
type Image struct {
	Title string   `json:"title"`
	Files []string `json:"files"`
}

// New returns the record of a command's result.
func New(name, question, command string, v param.Values, r *result.Result) Record {
	record := Record{Header: render.NewHeader(v), Name: name, Question: question, Command: command, Version: version.String(), Result: r}
	if v.Has(scenario.Seed) {
		record.Seed = new(v.Int(scenario.Seed))
	}
	return record
}

// ForExperiment returns the record of an experiment's result.
func ForExperiment(e experiments.Experiment, v param.Values, r *result.Result) Record {
	record := New(e.Name, e.Question, RunCommand(e, v), v, r)
	record.Source = e.Source
	return record
}

// RunCommand returns the command line that runs an experiment at some values.
func RunCommand(e experiments.Experiment, v param.Values) string {
	words := []string{"selfishlab", "run", e.Name}
	for _, p := range v.Changed() {
		words = append(words, "--set", p.Name+"="+v.Text(p))
	}
	return safe.Shell(words...)
}

// files returns the names of the files that stand beside a record.
func (r *Record) files() []string {
	var names []string
	for _, t := range r.Tables {
		names = append(names, t.Name+".csv")
	}
	if len(r.Claims) > 0 {
		names = append(names, "claims.csv")
	}
	for _, image := range r.Images {
		names = append(names, image.Files...)
	}
	return names
}

// Save writes a record's tables, its charts as PNG and in any further formats,
// and the record itself. It removes what an earlier record in that folder wrote
// and this one does not, and nothing else.
func (r *Record) Save(ctx context.Context, dir string, more ...plots.Format) error {
	earlier, err := load(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w; move it away, or choose another folder", err)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return work.Fail(err)
	}
	formats := []plots.Format{plots.PNG}
	for _, format := range more {
		if !slices.Contains(formats, format) {
			formats = append(formats, format)
		}
	}
	r.Images, err = work.Map(ctx, r.Charts, func(_ context.Context, chart plots.Chart) (Image, error) {
		image := Image{Title: chart.Title}
		for _, format := range formats {
			name := chart.Name + "." + string(format)
			if err := WriteFile(filepath.Join(dir, name), func(w io.Writer) error { return chart.Write(w, format) }); err != nil {
				return image, err
			}
			image.Files = append(image.Files, name)
		}
		return image, nil
	})
	if err != nil {
		return err
	}
	tables := r.Tables
	if len(r.Claims) > 0 {
		tables = append(slices.Clone(tables), render.Claims(r.Claims))
	}
	for _, t := range tables {
		if err := WriteFile(filepath.Join(dir, t.Name+".csv"), func(w io.Writer) error { return render.CSV(w, t) }); err != nil {
			return err
		}
	}
	if err := WriteFile(filepath.Join(dir, recordFile), func(w io.Writer) error { return render.JSON(w, r) }); err != nil || earlier == nil {
		return err
	}
	for _, name := range earlier.files() {
		if name == filepath.Base(name) && !slices.Contains(r.files(), name) {
			os.Remove(filepath.Join(dir, name)) // a leftover does no harm
		}
	}
	return nil
}

func load(dir string) (*Record, error) {
	path := filepath.Join(dir, recordFile)
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%w: %v", fs.ErrNotExist, err)
	}
	var r Record
	if err := json.Unmarshal(data, &r); err != nil || r.Format == 0 || r.Result == nil || slices.ContainsFunc(r.Tables, func(t result.Table) bool { return !t.Rectangular() }) {
		return nil, fmt.Errorf("%s is not a result of this program", path)
	}
	if r.Format > render.Version {
		return nil, fmt.Errorf("%s has format %d, which needs a newer version of this program", path, r.Format)
	}
	return &r, nil
}

// WriteFile writes a file whole or not at all.
func WriteFile(path string, write func(io.Writer) error) error {
	var content bytes.Buffer
	if err := write(&content); err != nil {
		return work.Fail(err)
	}
	if err := maybe.WriteFile(path, content.Bytes(), 0o666); err != nil {
		return work.Fail(fmt.Errorf("cannot write %s: %w", path, err))
	}
	return nil
}
