package element

import (
	"bytes"
	"fmt"
	"math"
	"regexp"

	"github.com/goccy/go-json"

	"ramify/internal/figure"
	"ramify/internal/units"
	"ramify/solvers/expr"
	"ramify/solvers/fuzzy"
)

// Value is the text of a numeric field: a number or an expression. It keeps the
// spelling that it was given.
type Value string

// Number returns the Value that spells x.
func Number(x float64) Value { return Value(figure.Plain(x)) }

// Literal evaluates a value that names no parameter. It may be a fuzzy number.
func (v Value) Literal() (fuzzy.Number, error) {
	return expr.NewScope([]expr.Definition{{Name: "_", Text: string(v), Scale: 1}}).Value(0)
}

var jsonNumber = regexp.MustCompile(`^-?(0|[1-9]\d{0,99})(\.\d+)?([eE][-+]?(\d\d?|[01]\d\d))?$`)

// MarshalJSON writes a plain number bare and anything else as a string.
func (v Value) MarshalJSON() ([]byte, error) {
	if jsonNumber.MatchString(string(v)) {
		return []byte(v), nil
	}
	return Marshal(string(v))
}

// UnmarshalJSON reads a number or a string.
func (v *Value) UnmarshalJSON(data []byte) error {
	data = bytes.TrimSpace(data)
	switch {
	case string(data) == "null":
	case bytes.HasPrefix(data, []byte(`"`)):
		return json.Unmarshal(data, (*string)(v))
	default:
		*v = Value(data)
	}
	return nil
}

// Numbers is a list of values, or Points values evenly spaced From one To another.
type Numbers struct {
	List []Value
	Span
}

// Span is the short form of Numbers.
type Span struct {
	From   Value `json:"from,omitempty"`
	To     Value `json:"to,omitempty"`
	Points Value `json:"points,omitempty"`
	// Log spaces the values by equal ratios.
	Log bool `json:"log,omitempty"`
}

// MarshalJSON writes whichever form n has.
func (n Numbers) MarshalJSON() ([]byte, error) {
	if n.Span != (Span{}) {
		return Marshal(n.Span)
	}
	return Marshal(append([]Value{}, n.List...))
}

// UnmarshalJSON reads either form.
func (n *Numbers) UnmarshalJSON(data []byte) error {
	if bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")) {
		return json.Unmarshal(data, &n.Span)
	}
	return json.Unmarshal(data, &n.List)
}

const maxPoints = 100_000

// Values evaluates the list.
func (n *Numbers) Values(scope *expr.Scope) ([]float64, error) {
	return n.evaluate(scope, func(v Value) (float64, error) { return scope.Constant(string(v)) })
}

// ValuesOf evaluates a list of times, rates or pure numbers, by their power of time.
func ValuesOf(n *Numbers, scope *expr.Scope, power int) ([]float64, error) {
	return n.evaluate(scope, func(v Value) (float64, error) { return Measure(scope, v, power) })
}

func (n *Numbers) evaluate(scope *expr.Scope, read func(Value) (float64, error)) ([]float64, error) {
	if n.Span != (Span{}) {
		return n.Span.values(scope, read)
	}
	if len(n.List) == 0 || len(n.List) > maxPoints {
		return nil, fmt.Errorf("the list has %d values; give from 1 to %s", len(n.List), figure.Count(maxPoints))
	}
	values := make([]float64, len(n.List))
	for i, v := range n.List {
		var err error
		values[i], err = read(v)
		if err != nil {
			return nil, err
		}
	}
	return values, nil
}

func (s Span) values(scope *expr.Scope, read func(Value) (float64, error)) ([]float64, error) {
	from, err := read(s.From)
	if err != nil {
		return nil, fmt.Errorf("from: %w", err)
	}
	to, err := read(s.To)
	if err != nil {
		return nil, fmt.Errorf("to: %w", err)
	}
	points, err := s.Points.Whole(scope, 1, maxPoints)
	switch {
	case err != nil:
		return nil, fmt.Errorf("points: %w", err)
	case points == 1 && from != to:
		return nil, fmt.Errorf("one point cannot span %s to %s; ask for 2 or more", s.From, s.To)
	case s.Log && (from <= 0 || to <= 0):
		return nil, fmt.Errorf("a logarithmic span cannot run from %s to %s; make both greater than 0", s.From, s.To)
	}
	values := make([]float64, points)
	for i := range values {
		share := float64(i) / float64(max(points-1, 1))
		x := from*(1-share) + to*share
		if s.Log {
			x = math.Exp(math.Log(from)*(1-share) + math.Log(to)*share)
		}
		// Land on 0.3 rather than on 0.30000000000000004.
		values[i] = figure.Round(x, 14)
	}
	values[0], values[points-1] = from, to
	return values, nil
}

// Whole evaluates v as a whole number from least to most.
func (v Value) Whole(scope *expr.Scope, least, most int) (int, error) {
	x, err := Measure(scope, v, units.Pure)
	if err != nil {
		return 0, err
	}
	whole := math.Round(x)
	if math.Abs(x-whole) <= 1e-12*math.Abs(whole) && whole >= float64(least) && whole <= float64(most) {
		return int(whole), nil
	}
	return 0, fmt.Errorf("it is %s; give a whole number from %s to %s", figure.Plain(x), figure.Count(least),
		figure.Count(most))
}

// Marshal writes compact JSON, and leaves <, > and & as they are.
func Marshal[T any](value T) ([]byte, error) {
	return json.MarshalWithOption(value, json.DisableHTMLEscape())
}
