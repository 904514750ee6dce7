package expr

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"ramify/internal/units"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	numberToken
	nameToken
	symbolToken
)

type token struct {
	kind     tokenKind
	text     string // a symbol in its ASCII spelling
	number   float64
	from, to int
}

// Longer spellings come first. The typographic ones arrive with text pasted
// from documents.
var symbols = [][2]string{
	{"&&", "&&"}, {"||", "||"}, {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="},
	{"+", "+"}, {"-", "-"}, {"*", "*"}, {"/", "/"}, {"^", "^"}, {"<", "<"}, {">", ">"}, {"!", "!"},
	{"?", "?"}, {":", ":"}, {"(", "("}, {")", ")"}, {",", ","}, {"=", "="}, {";", ";"},
	{"−", "-"}, {"–", "-"}, {"×", "*"}, {"·", "*"}, {"÷", "/"}, {"≤", "<="}, {"≥", ">="}, {"≠", "!="},
}

func startsName(r rune) bool { return r == '_' || unicode.IsLetter(r) }

func continuesName(r rune) bool {
	return startsName(r) || unicode.IsDigit(r) || unicode.IsMark(r) || '₀' <= r && r <= '₉'
}

// IsName reports whether text can stand for something in an expression.
func IsName(text string) bool {
	t, err := scan(text, 0)
	return err == nil && t.kind == nameToken && t.text == text
}

// MakeName turns any text into a name, putting _ for what a name cannot hold.
func MakeName(text string) string {
	name := strings.Map(func(r rune) rune {
		if continuesName(r) {
			return r
		}
		return '_'
	}, text)
	if !IsName(name) {
		return "_" + name
	}
	return name
}

// scan reads the token at or after offset from. After an error, to still lies
// beyond the fault.
func scan(text string, from int) (token, error) {
	rest := strings.TrimLeftFunc(text[from:], unicode.IsSpace)
	from = len(text) - len(rest)
	first, size := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
		return token{from: from, to: from}, nil
	case startsName(first):
		length := len(rest) - len(strings.TrimLeftFunc(rest, continuesName))
		return token{kind: nameToken, text: rest[:length], from: from, to: from + length}, nil
	case first == '.' || '0' <= first && first <= '9':
		return scanNumber(rest, from)
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(rest, symbol[0]) {
			return token{kind: symbolToken, text: symbol[1], from: from, to: from + len(symbol[0])}, nil
		}
	}
	return token{kind: symbolToken, from: from, to: from + size}, fmt.Errorf("%q has no meaning in an expression; "+
		"remove it", string(first))
}

func scanNumber(rest string, from int) (token, error) {
	const digits = "0123456789"
	after := strings.TrimLeft(rest, digits+".")
	mantissa := rest[:len(rest)-len(after)]
	if strings.HasPrefix(after, "e") || strings.HasPrefix(after, "E") {
		power := after[1:]
		for _, sign := range []string{"+", "-", "−", "–"} {
			if unsigned, found := strings.CutPrefix(power, sign); found {
				power = unsigned
				break
			}
		}
		if end := strings.TrimLeft(power, digits); len(end) < len(power) {
			after = end
		}
	}
	t := token{kind: numberToken, text: rest[:len(rest)-len(after)], from: from}
	t.to = from + len(t.text)
	var err error
	t.number, err = strconv.ParseFloat(strings.ReplaceAll(strings.ReplaceAll(t.text, "−", "-"), "–", "-"), 64)
	switch {
	case math.IsInf(t.number, 0):
		return t, fmt.Errorf("%s is too large; numbers go up to 1e308", t.text)
	case err != nil:
		return t, fmt.Errorf("%s is not a number; write it like 1.5 or 1.5e-6", t.text)
	case t.number == 0 && strings.ContainsAny(mantissa, "123456789"):
		return t, fmt.Errorf("%s is too small to tell from 0; numbers go down to 1e-308", t.text)
	}
	return t, nil
}

// eachName calls visit for every name in text that is not a function's, nor a unit straight after its number.
// Divides is set for a unit of time that follows a number and a stroke, as in 0.02/yr: that is a name only
// where something is called so. It reads past mistakes, so that unfinished expressions can be searched too.
func eachName(text string, visit func(name token, divides bool)) {
	var last, lastButOne token
	for t, _ := scan(text, 0); t.kind != endToken; {
		next, _ := scan(text, t.to)
		if t.kind == nameToken && next.text != "(" && !isUnitAfter(last, t) {
			visit(t, lastButOne.kind == numberToken && last.text == "/" && units.IsTime(t.text))
		}
		lastButOne, last, t = last, t, next
	}
}

func isUnitAfter(number, name token) bool {
	if number.kind != numberToken {
		return false
	}
	_, isUnit := units.Named(name.text)
	return isUnit
}

// Names lists the names that text may refer to, in order and with repeats. The yr of 0.02/yr is among them,
// since a parameter may be called so; References tells the two apart.
func Names(text string) []string { return References(text, func(string) bool { return true }) }

// References is Names without the units. Defined tells whether a parameter or a place has a unit's name.
func References(text string, defined func(name string) bool) []string {
	var names []string
	eachName(text, func(t token, divides bool) {
		if !divides || defined(t.text) {
			names = append(names, t.text)
		}
	})
	return names
}

// Rename replaces names in text and leaves all else as it was typed.
func Rename(text string, names map[string]string) string {
	var out strings.Builder
	done := 0
	eachName(text, func(t token, _ bool) {
		if name, ok := names[t.text]; ok {
			out.WriteString(text[done:t.from] + name)
			done = t.to
		}
	})
	return out.String() + text[done:]
}
