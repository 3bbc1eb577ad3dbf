// Package trace reads request logs and demand tables, in any of the formats
// that it detects from their content.
//
// Reading streams: memory follows the distinct clients and objects, not the
// number of lines. Every line is kept, filtered or counted as malformed.
package trace

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/selfishlab/selfishlab/experiments/result"
	"github.com/selfishlab/selfishlab/internal/input"
	"github.com/selfishlab/selfishlab/internal/topk"
)

// Options say how to read. The zero value detects everything, and keeps the
// cacheable requests.
type Options struct {
	Format                     string // one of Formats; "" to detect
	NodeBy                     string // "client" (or ""), "file" or "subnet"
	Sites                      bool   // an object is a site, not a URL
	AllRequests                bool   // keep every method and status
	Strict                     bool   // stop at the first malformed line
	ClientColumn, ObjectColumn string // a name, or a number from 1
	Delimiter                  byte   // of a table; 0 to detect
	Decimal                    byte   // '.' or ','; 0 to detect
	Demand                     bool   // the files hold rates, not requests
	Pairs                      bool   // a table with no header is node,object
}

// A Request is one kept line of a log, or one rate of a demand table.
type Request struct {
	Client, Object int32   // indices into the log's Clients and Objects
	Size           int64   // in bytes; 0 if not known
	Weight         float64 // 1, or the rate
}

// Stats say what became of the lines. Headers, comments and blank lines are
// not counted; in a matrix each cell counts as a line.
type Stats struct {
	Format    string `json:"format"`
	Lines     int    `json:"lines"`
	Requests  int    `json:"requests"`
	Filtered  int    `json:"filtered"`
	Malformed int    `json:"malformed"`
	Clients   int    `json:"clients"`
	Objects   int    `json:"objects"`

	Rates    bool     `json:"-"` // the files hold rates, and so no order of requests
	Warnings []string `json:"-"`
}

// A Log is one or more files read as one.
type Log struct {
	Clients, Objects Names

	files []*input.File
	opts  Options
}

// Open opens the files. The path "-" reads stdin.
func Open(paths []string, stdin io.Reader, opts Options) (*Log, error) {
	l := &Log{opts: opts}
	for at, path := range paths {
		if path == input.Stdin && slices.Index(paths, path) < at {
			l.Close()
			return nil, errors.New("standard input is named twice")
		}
		f, err := input.Open(path, stdin)
		if err != nil {
			l.Close()
			return nil, err
		}
		l.files = append(l.files, f)
	}
	return l, nil
}

// Close releases the files.
func (l *Log) Close() {
	for _, f := range l.files {
		f.Close()
	}
}

// Inputs identifies the files, once they have been scanned.
func (l *Log) Inputs() []result.Input {
	var inputs []result.Input
	for _, f := range l.files {
		inputs = append(inputs, result.Input{Name: f.Name, SHA256: f.SHA256()})
	}
	return inputs
}

// Scan reads the log from the top, and calls visit for each kept request. Files
// are read one after another. When each file is a node they ran side by side,
// so they are merged by time, or line by line if they have no times.
//
// After one whole scan, further scans may run at the same time.
func (l *Log) Scan(ctx context.Context, visit func(Request)) (Stats, error) {
	together := 1
	if l.opts.NodeBy == "file" {
		together = len(l.files)
	}
	var stats Stats
	for files := range slices.Chunk(l.files, together) {
		if err := l.merge(ctx, files, &stats, visit); err != nil {
			return stats, err
		}
	}
	stats.Clients, stats.Objects = l.Clients.Len(), l.Objects.Len()
	switch name := l.files[0].Name; {
	case stats.Lines == 0:
		return stats, fmt.Errorf("%s is empty: it holds no requests or rates", name)
	case stats.Requests == 0:
		return stats, fmt.Errorf("%s holds no GET request with status 200, 203, 206 or 304; --all-requests keeps the others", name)
	}
	return stats, nil
}

func (l *Log) merge(ctx context.Context, files []*input.File, stats *Stats, visit func(Request)) error {
	var cursors []*cursor
	var queue topk.Heap // the cursors that hold a request, the earliest first
	for at, f := range files {
		c, err := newCursor(l, f)
		if err != nil {
			return err
		}
		defer c.stream.Close()
		cursors = append(cursors, c)
		if err := c.advance(ctx); err == nil {
			queue.Push(topk.Item{ID: at, Value: -c.clock})
		} else if err != io.EOF {
			return err
		}
	}
	for len(queue) > 0 {
		at := queue.Pop().ID
		c := cursors[at]
		var err error
		for err == nil && (len(queue) == 0 || topk.Compare(topk.Item{ID: at, Value: -c.clock}, queue[0]) < 0) {
			visit(c.request)
			err = c.advance(ctx)
		}
		if err == nil {
			queue.Push(topk.Item{ID: at, Value: -c.clock})
		} else if err != io.EOF {
			return err
		}
	}
	for _, c := range cursors {
		if err := c.finish(stats); err != nil {
			return err
		}
	}
	return nil
}

// Names numbers distinct names in order of first appearance.
type Names struct {
	ids   map[string]int32
	names []string
}

// Len returns the number of names.
func (n *Names) Len() int { return len(n.names) }

// Name returns the name of an index.
func (n *Names) Name(id int) string { return n.names[id] }

func (n *Names) id(name []byte) int32 {
	id, ok := n.ids[string(name)]
	if !ok {
		if n.ids == nil {
			n.ids = make(map[string]int32)
		}
		id = int32(len(n.names))
		n.names = append(n.names, string(name))
		n.ids[n.names[id]] = id
	}
	return id
}
