package input

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/selfishlab/selfishlab/internal/num"
)

// The errors of Number.
var (
	ErrNoNumber  = errors.New("not a finite number")
	ErrAmbiguous = errors.New("the comma may mark decimals or thousands")
)

var thousands = regexp.MustCompile(`^[1-9]\d{0,2},\d{3}$`)

// Number reads a number whose decimal mark is '.' or ',', and which may group
// its digits with the other mark or with spaces. With a decimal of 0, the later
// of the two marks is the decimal one, and "1,234" is ambiguous unless the
// file's delimiter is the semicolon that goes with decimal commas.
func Number(text string, decimal, delimiter byte) (float64, error) {
	if value, err := strconv.ParseFloat(text, 64); err == nil && decimal != ',' && num.Finite(value) {
		return value, nil
	}
	if decimal == 0 {
		if thousands.MatchString(text) && delimiter != ';' {
			return 0, ErrAmbiguous
		}
		if decimal = '.'; strings.LastIndex(text, ",") > strings.LastIndex(text, ".") && strings.Count(text, ",") == 1 {
			decimal = ','
		}
	}
	plain := strings.ReplaceAll(text, ",", "")
	if decimal == ',' {
		plain = strings.ReplaceAll(strings.ReplaceAll(text, ".", ""), ",", ".")
	}
	value, err := strconv.ParseFloat(strings.Join(strings.Fields(plain), ""), 64)
	if err != nil || !num.Finite(value) {
		return 0, ErrNoNumber
	}
	return value, nil
}

// Numeric reports whether a field is a number in some spelling.
func Numeric(text string) bool {
	_, err := Number(text, 0, 0)
	return err != ErrNoNumber
}
