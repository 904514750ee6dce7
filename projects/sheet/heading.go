package sheet

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/width"
)

// headings lists the words that each column of a table of parameters may be headed by.
var headings = map[string][]string{
	"name":         {"name", "parameter", "symbol", "id"},
	"value":        {"value"},
	"low":          {"low", "lower", "min", "minimum"},
	"mode":         {"mode", "likely", "nominal"},
	"high":         {"high", "upper", "max", "maximum"},
	"unit":         {"unit", "units", "uom"},
	"source":       {"source", "reference"},
	"label":        {"label", "description"},
	"distribution": {"distribution"},
}

// fillers may follow the first word of a heading without making it that of something else, as "cost" does after "unit".
var fillers = strings.Fields("value bound limit estimate end rate time name id of the measure measurement parameter")

func isHeadingBreak(r rune) bool { return strings.ContainsRune(" \u00a0\n([_:,", r) }

// cutHeading returns the word that tells what a column holds, in lower case, and what follows it.
func cutHeading(text string) (word, rest string) {
	text = strings.TrimLeftFunc(width.Fold.String(text), isHeadingBreak) // East Asian keyboards type wide brackets.
	end := strings.IndexFunc(text, isHeadingBreak)
	if end < 0 {
		return strings.ToLower(text), ""
	}
	word = strings.ToLower(text[:end])
	rest = strings.ReplaceAll(text[end:], "_", " ")
	next := strings.TrimSpace(rest)
	if (word == "parameter" || word == "most") && next != "" && !strings.ContainsAny(next[:1], "([") {
		return cutHeading(rest) // as in "Parameter value"
	}
	return word, rest
}

func heading(text string) string {
	word, _ := cutHeading(text)
	return word
}

func afterHeading(text string) string {
	_, rest := cutHeading(text)
	return rest
}

// column finds the heading that begins with one of some words, or returns -1.
func (r row) column(words ...string) int {
	return slices.IndexFunc(r.cells, func(cell string) bool { return slices.Contains(words, heading(cell)) })
}

// columnOf returns the column of a table of parameters that a heading stands for, or "".
func columnOf(text string) string {
	for column, words := range headings {
		if !slices.Contains(words, heading(text)) {
			continue
		}
		if column == "value" || column == "source" || column == "label" || hasOnlyFillers(text) {
			return column
		}
	}
	return ""
}

// hasOnlyFillers reports whether all that follows the first word, up to any bracket, is a filler or a unit.
func hasOnlyFillers(text string) bool {
	text = width.Fold.String(text)
	if at := strings.IndexAny(text, "(["); at >= 0 {
		text = text[:at]
	}
	_, remark := headingUnit(text)
	return !slices.ContainsFunc(strings.Fields(strings.ToLower(strings.ReplaceAll(remark, ",", " "))),
		func(word string) bool {
			_, isUnit := parseUnit(word)
			return !isUnit && !slices.Contains(fillers, word)
		})
}

func (r row) heads(columns ...string) bool {
	return slices.ContainsFunc(r.cells, func(cell string) bool { return slices.Contains(columns, columnOf(cell)) })
}

func (t *parameterTable) readHeader() {
	for i, cell := range t.header.cells {
		column := columnOf(cell)
		if t.takeColumn(i, column) && slices.Contains(numberColumns, column) {
			t.readHeadingUnit(i, cell)
		}
	}
}

func (t *parameterTable) readHeadingUnit(at int, cell string) {
	unit, remark := headingUnit(cell)
	if remark != "" && !slices.Contains(fillers, strings.ToLower(remark)) {
		t.note("in the heading %q, %q is read as a remark and not as a unit", cell, remark)
	}
	if t.unit == "" {
		t.unit = unit
	} else if unit != "" && !sameUnit(unit, t.unit) {
		t.fail(t.header, at,
			fmt.Errorf("it is in %s and another column in %s; give the units a column of their own", unit, t.unit))
	}
}
