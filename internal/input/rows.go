package input

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/selfishlab/selfishlab/experiments/result"
)

// Rows opens a delimited file and calls visit for each row, after telling start
// what the first rows are. It passes over comments.
func Rows(ctx context.Context, path string, stdin io.Reader, start func([][]string) error, visit func(*Lines, []string) error) (result.Input, error) {
	stream, err := Open(path, stdin)
	if err != nil {
		return result.Input{}, err
	}
	defer stream.Close()
	lines, head, err := stream.Lines()
	if err != nil {
		return result.Input{}, err
	} else if len(head) == 0 {
		return result.Input{}, fmt.Errorf("%s is empty", stream.Name)
	}
	delimiter := cmp.Or(GuessDelimiter(head), ' ')
	var first [][]string
	for _, line := range head {
		first = append(first, Strings(line, delimiter))
	}
	if err := start(first); err != nil {
		return result.Input{}, fmt.Errorf("%s: %w", stream.Name, err)
	}
	for ctx.Err() == nil {
		line, err := lines.NextFilled()
		if err == io.EOF {
			break
		} else if err == nil && line[0] != '#' {
			err = visit(lines, Strings(line, delimiter))
		}
		if err != nil {
			return result.Input{}, err
		}
	}
	return stream.Input(), ctx.Err()
}
