// Package expr reads the expressions that stand in every numeric field,
// resolves their names against a set of parameters, and evaluates them at a
// point or, with their derivatives, over ranges.
//
// Ranges use forward differentiation in interval arithmetic (Moore 1966): each formula gives an enclosure of
// its value and of its slope, and a slope of one sign proves it monotone.
package expr

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"ramify/internal/lists"
	"ramify/internal/units"
)

const (
	maxLength  = 100_000
	maxNesting = 200
)

type form uint8

const (
	literal form = iota
	reference
	operation // an operator, spelt as in the source
	call
	measured // a number with its unit, which is the node's name
)

// Node is a parsed expression.
type Node struct {
	form   form
	name   string
	number float64
	args   []*Node
	text   string
	from   int // where text begins in the whole
	// divisors holds the units of time that divide a number in the whole text, as yr does in 0.02/yr.
	// They have been read as names, and a scope that lacks those names reads the text again.
	divisors []string
}

// String returns the expression as it was typed.
func (n *Node) String() string { return n.text }

// Call takes apart name(a, b, ...). A bare name is a call with no arguments,
// as in the law "unknown"; for anything else name is empty.
func (n *Node) Call() (name string, args []*Node) {
	if n.form == call || n.form == reference {
		return n.name, n.args
	}
	return "", nil
}

// Parts takes any node apart. A leaf has no operator, and either a name or a number. A unit is an
// operator on its number.
func (n *Node) Parts() (operator, name string, number float64, args []*Node) {
	if n.form == literal || n.form == reference {
		return "", n.name, n.number, nil
	}
	return n.name, "", 0, n.args
}

var (
	decimalComma   = regexp.MustCompile(`^[-−+]?\d+,\d+\s*([eE][-−+]?\d+|[×*·]\s*10\^[-−+]?\d+)?` + anyUnit)
	thousandsComma = regexp.MustCompile(`^[-−+]?[1-9]\d{0,2}(,\d{3})+` + anyUnit)
)

const anyUnit = `\s*(/?\s*[A-Za-z]+)?$`

// Tidy trims text and, if it is one number with a decimal comma, gives it a
// point. A comma that might separate thousands is an error.
func Tidy(text string) (string, error) {
	text = strings.TrimSpace(text)
	switch {
	case !strings.Contains(text, ",") || strings.Contains(text, "("):
	case thousandsComma.MatchString(text):
		return text, fmt.Errorf("the comma in %s could be a decimal or a thousands separator; write %s or %s",
			text, strings.Replace(text, ",", ".", 1), strings.ReplaceAll(text, ",", ""))
	case decimalComma.MatchString(text):
		return strings.Replace(text, ",", ".", 1), nil
	}
	return text, nil
}

// Parse reads one expression. It checks the syntax alone.
func Parse(text string) (*Node, error) { return parse(text, nil) }

// parse takes the given units of time as units where they divide a number, and any other as a name.
func parse(text string, perUnits []string) (*Node, error) {
	if len(text) > maxLength {
		return nil, fmt.Errorf("the expression is longer than %d characters; move parts of it into parameters",
			maxLength)
	}
	text, err := Tidy(text)
	if err != nil {
		return nil, err
	}
	if text == "" {
		return nil, errors.New("it is empty; enter a number or an expression")
	}
	p := &parser{text: text, perUnits: perUnits}
	p.advance()
	n := p.conditional()
	if p.next.kind != endToken {
		p.unexpected("an operator")
	}
	if p.err != nil {
		return nil, p.err
	}
	if p.divisors != nil {
		n.noteDivisors(p.divisors)
	}
	return n, nil
}

func (n *Node) noteDivisors(divisors []string) {
	n.divisors = divisors
	for _, arg := range n.args {
		arg.noteDivisors(divisors)
	}
}

// parser stops reading at its first error: from then on the input seems ended.
type parser struct {
	text    string
	next    token
	done    int // where the last token taken ends
	nesting int
	err     error
	// perUnits are read as units after a number and a stroke. Divisors are those met there and read as names.
	perUnits, divisors []string
}

func (p *parser) fail(err error) {
	if p.err == nil {
		p.err = err
	}
	p.next = token{from: p.done, to: p.done}
}

func (p *parser) advance() {
	if p.err != nil {
		return
	}
	p.done = p.next.to
	var err error
	p.next, err = scan(p.text, p.done)
	if err != nil {
		p.fail(err)
	}
}

func (p *parser) accept(symbol string) bool {
	if p.next.kind != symbolToken || p.next.text != symbol {
		return false
	}
	p.advance()
	return true
}

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.unexpected(fmt.Sprintf("%q", symbol))
	}
}

func (p *parser) unexpected(wanted string) {
	before := []rune(p.text[:p.done])
	after := string(before[max(0, len(before)-24):])
	switch {
	case p.next.kind == endToken:
		p.fail(fmt.Errorf("%s is missing after %q; complete the expression", wanted, after))
	case p.next.text == "=":
		p.fail(errors.New(`a single "=" does not compare; write "=="`))
	case p.next.text == "," && p.done > 0:
		p.fail(fmt.Errorf("the comma after %q is out of place; write decimals with a point", after))
	case p.done == 0:
		p.fail(fmt.Errorf("an expression cannot begin with %q; begin with %s", p.next.text, wanted))
	default:
		p.fail(fmt.Errorf("%q cannot follow %q; put %s there", p.next.text, after, wanted))
	}
}

func (p *parser) node(from int, f form, name string, args ...*Node) *Node {
	return &Node{form: f, name: name, args: args, text: p.text[min(from, p.done):p.done], from: from}
}

// nested guards every recursion of the parser against exhausting the stack.
func (p *parser) nested(parse func() *Node) *Node {
	p.nesting++
	if p.nesting > maxNesting {
		p.fail(fmt.Errorf("the expression is nested more than %d deep; move parts of it into parameters", maxNesting))
		return &Node{}
	}
	n := parse()
	p.nesting--
	return n
}

func (p *parser) conditional() *Node {
	from := p.next.from
	condition := p.binary(1)
	if !p.accept("?") {
		return condition
	}
	yes := p.nested(p.conditional)
	p.expect(":")
	no := p.nested(p.conditional)
	return p.node(from, operation, "?", condition, yes, no)
}

const comparing = 3

var precedence = map[string]int{
	"||": 1, "&&": 2,
	"==": comparing, "!=": comparing, "<": comparing, "<=": comparing, ">": comparing, ">=": comparing,
	"+": 4, "-": 4, "*": 5, "/": 5,
}

func (p *parser) binary(weakest int) *Node {
	from := p.next.from
	left := p.unary()
	for p.next.kind == symbolToken && precedence[p.next.text] >= weakest {
		operator := p.next.text
		p.advance()
		right := p.binary(precedence[operator] + 1)
		if precedence[operator] == comparing && precedence[p.next.text] == comparing {
			p.fail(errors.New("comparisons cannot be chained; write a < b && b < c"))
		}
		left = p.node(from, operation, operator, left, right)
	}
	return left
}

// unary binds less tightly than ^ on its right, so −2^2 is −4 and 10^−5 reads.
func (p *parser) unary() *Node {
	from := p.next.from
	switch {
	case p.accept("+"):
		return p.nested(p.unary)
	case p.accept("-"):
		return p.node(from, operation, "negate", p.nested(p.unary))
	case p.accept("!"):
		return p.node(from, operation, "!", p.nested(p.unary))
	}
	base := p.primary()
	if p.accept("^") {
		return p.node(from, operation, "^", base, p.nested(p.unary))
	}
	return base
}

func (p *parser) primary() *Node {
	t := p.next
	switch {
	case t.kind == numberToken:
		p.advance()
		return p.withUnit(t)
	case t.kind == nameToken:
		p.advance()
		if !p.accept("(") {
			return p.node(t.from, reference, t.text)
		}
		var args []*Node
		if !p.accept(")") {
			for more := true; more; more = p.accept(",") {
				args = append(args, p.nested(p.conditional))
			}
			p.expect(")")
		}
		return p.node(t.from, call, t.text, args...)
	case p.accept("("):
		inner := p.nested(p.conditional)
		p.expect(")")
		return inner
	}
	p.unexpected("a number or a name")
	return &Node{}
}

// withUnit returns a number that has just been taken, together with any unit that follows it.
func (p *parser) withUnit(number token) *Node {
	plain := &Node{number: number.number, text: number.text, from: number.from}
	name := p.next
	divides := name.kind == symbolToken && name.text == "/"
	if divides {
		name, _ = scan(p.text, name.to)
	}
	if name.kind != nameToken {
		return plain
	}
	if after, _ := scan(p.text, name.to); after.text == "(" {
		return plain
	}
	_, isUnit := units.Named(name.text)
	switch {
	case !divides && isUnit:
		p.advance()
		return p.node(number.from, measured, name.text, plain)
	case !divides:
		p.fail(fmt.Errorf("%q cannot follow %s, as it is no unit; put an operator between them, or write one of %s",
			name.text, number.text, unitNames))
	case slices.Contains(p.perUnits, name.text):
		p.advance()
		p.advance()
		return p.node(number.from, measured, "/"+name.text, plain)
	case units.IsTime(name.text):
		p.divisors = lists.AppendNew(p.divisors, name.text)
	}
	return plain
}

var unitNames = strings.Join(lists.Map(units.All, func(u units.Unit) string { return u.Name }), ", ")
