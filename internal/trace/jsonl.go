package trace

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"

	"github.com/selfishlab/selfishlab/internal/input"
)

// jsonLines reads one JSON object a line, as Caddy and nginx write them. Its
// keys are taken as columns, those of a nested "request" object included.
type jsonLines struct {
	opts    Options
	keys    []string // of the last line
	columns *columns // for those keys; nil if they name no request
}

func newJSONLines(opts Options) *jsonLines { return &jsonLines{opts: opts} }

func (j *jsonLines) parse(line []byte, r *record) error {
	if len(line) == 0 || line[0] != '{' || !json.Valid(line) {
		return input.Malformed("not a JSON object")
	}
	keys, values := flatten(line)
	if !slices.Equal(keys, j.keys) {
		j.keys = keys
		j.columns, _ = findColumns(keys, j.opts) // a line without the chosen keys is no request
	}
	// A server's other messages have a level and no client, and may name a path.
	if j.columns == nil || !j.columns.usable() || !j.columns.has(clientRole) && slices.Contains(keys, "level") {
		return errNoRequest
	}
	if err := j.columns.fill(values, r); err != nil {
		return err
	}
	if r.client != nil {
		r.client = withoutPort(r.client)
	}
	return nil
}

// flatten returns the scalar members of a valid JSON object.
func flatten(object []byte) (keys []string, values [][]byte) {
	decoder := json.NewDecoder(bytes.NewReader(object))
	decoder.Token() // the opening brace; valid JSON gives no errors
	for decoder.More() {
		token, _ := decoder.Token()
		key, _ := token.(string)
		var value json.RawMessage
		decoder.Decode(&value)
		switch {
		case value[0] == '{' && strings.HasSuffix(input.Key(key), "request"):
			innerKeys, innerValues := flatten(value)
			keys, values = append(keys, innerKeys...), append(values, innerValues...)
		case value[0] == '"':
			var text string
			json.Unmarshal(value, &text)
			keys, values = append(keys, key), append(values, bytes.TrimSpace([]byte(text)))
		case value[0] != '{' && value[0] != '[' && string(value) != "null":
			keys, values = append(keys, key), append(values, value)
		}
	}
	return keys, values
}
