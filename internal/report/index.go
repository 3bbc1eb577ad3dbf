package report

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/selfishlab/selfishlab/experiments"
	"github.com/selfishlab/selfishlab/experiments/result"
	"github.com/selfishlab/selfishlab/internal/render"
	"github.com/selfishlab/selfishlab/internal/safe"
	"github.com/selfishlab/selfishlab/internal/work"
	"github.com/selfishlab/selfishlab/plots"
)

// IndexFile is the name of the page.
const IndexFile = "index.html"

// generator marks a page as ours, and so safe to replace.
const generator = `<meta name="generator" content="selfishlab">`

// pageRows is the most rows of a table that the page shows. The CSV has them all.
const pageRows = 500

//go:embed index.tmpl
var pageSource string

var page = template.Must(template.New("page").Funcs(template.FuncMap{
	"text": safe.Visible, "verdicts": render.Verdicts, "numeric": render.Numeric,
	"shown": func(t result.Table) [][]result.Cell { return t.Rows[:min(pageRows, len(t.Rows))] },
	"cell": func(t result.Table, at int, c result.Cell) string {
		return safe.Visible(t.Columns[at].Format(c))
	},
	"kind": func(file string) string { return strings.ToUpper(strings.TrimPrefix(filepath.Ext(file), ".")) },
}).Parse(pageSource))

// A section is a record on the page.
type section struct {
	*Record
	Dir string // relative to the page
}

// Link returns the relative URL of one of the record's files.
func (s section) Link(file string) string {
	return "./" + path.Join(url.PathEscape(s.Dir), url.PathEscape(file))
}

// Prepare makes a folder for results, or says why they cannot go there. Call it
// before the work, so that none is wasted.
func Prepare(out string) error {
	index := filepath.Join(out, IndexFile)
	if old, err := os.ReadFile(index); err == nil && !bytes.Contains(old, []byte(generator)) {
		return fmt.Errorf("%s was not written by this program; move it away, or choose another folder", index)
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return fmt.Errorf("cannot use %q for results: %w", out, err)
	}
	return nil
}

// WriteIndex writes the page for every record in a folder and the folders just
// below it, those of earlier runs included.
func WriteIndex(out string) error {
	if err := Prepare(out); err != nil {
		return err
	}
	entries, err := os.ReadDir(out)
	if err != nil {
		return work.Fail(err)
	}
	dirs := []string{"."}
	for _, entry := range entries {
		dirs = append(dirs, entry.Name())
	}
	var sections []section
	for _, dir := range dirs {
		if r, err := load(filepath.Join(out, dir)); err == nil { // other folders are the user's own
			sections = append(sections, section{r, dir})
		}
	}
	all := experiments.All()
	position := func(s section) int {
		return slices.IndexFunc(all, func(e experiments.Experiment) bool { return e.Name == s.Name })
	}
	slices.SortStableFunc(sections, func(a, b section) int { return position(a) - position(b) })
	return WriteFile(filepath.Join(out, IndexFile), func(w io.Writer) error { return page.Execute(w, sections) })
}

// Publish saves an experiment's record in its own folder under out, and brings
// the page up to date.
func (r *Record) Publish(ctx context.Context, out string, more ...plots.Format) error {
	if err := Prepare(out); err != nil {
		return err
	}
	if err := r.Save(ctx, filepath.Join(out, r.Name), more...); err != nil {
		return err
	}
	return WriteIndex(out)
}
