// Package glossary finds the terms of the manual's glossary in a text, so that the window and the report define them
// in the same words.
package glossary

import (
	"regexp"
	"strings"
	"sync"
	"unicode"

	"ramify/docs"
	"ramify/internal/lists"
)

// Entry is one row of the glossary.
type Entry struct {
	Term, Meaning string
	pattern       *regexp.Regexp
}

var (
	link = regexp.MustCompile(`\[([^\]]+)\]\([^)]+\)`)
	// referral is a last sentence that only points to a page.
	referral = regexp.MustCompile(` See \[[^\]]+\]\([^)]+\)\.$`)
	// symbol follows a term, as in "failure frequency w" and "reliability R(t)".
	symbol = regexp.MustCompile(` (\pL|\pL\(t\))$`)
	// initials follow a term in brackets.
	initials = regexp.MustCompile(` \((\pL+)\)$`)
)

const powerOfTen = "1e-5"

// notations are used in a text in other forms than their own.
var notations = map[string]string{
	powerOfTen: `\de-\d`,
	"[A B]":    `\[\S+ [^\]]+\]`,
	"β(M,H)":   `β`,
	"α-cut":    `α`,
}

var entries = sync.OnceValue(func() (all []Entry) {
	page, _ := docs.Files.ReadFile("glossary.md") // It is embedded.
	_, rows, _ := strings.Cut(string(page), "|---|---|\n")
	for row := range strings.Lines(rows) {
		term, meaning, isRow := strings.Cut(strings.Trim(row, "| \n"), " | ")
		if isRow {
			all = append(all, Entry{plain(term), plain(meaning), patternOf(plain(term))})
		}
	}
	return all
})

func plain(markdown string) string {
	return strings.ReplaceAll(link.ReplaceAllString(referral.ReplaceAllString(markdown, ""), "$1"), "`", "")
}

// patternOf matches any name of a term as a whole word, in the plural too.
func patternOf(term string) *regexp.Regexp {
	if own, has := notations[term]; has {
		return regexp.MustCompile(own)
	}
	var names []string
	for name := range strings.SplitSeq(initials.ReplaceAllString(term, ", $1"), ", ") {
		name = strings.ReplaceAll(regexp.QuoteMeta(symbol.ReplaceAllString(name, "")), " ", "[ -]")
		if !strings.ContainsFunc(name, unicode.IsUpper) {
			name = "(?i:" + name + ")"
		}
		names = append(names, name)
	}
	return regexp.MustCompile(`(^|[^\pL_])(` + strings.Join(names, "|") + `)s?($|[^\pL_])`)
}

// In returns the entries whose terms a text uses.
func In(text string) []Entry {
	return lists.Filter(entries(), func(e Entry) bool { return e.pattern.MatchString(text) })
}

// Define gives the terms of a text with their meanings, one to a line. The way of writing numbers is in nearly every
// text, and is left out.
func Define(text string) string {
	terms := lists.Filter(In(text), func(e Entry) bool { return e.Term != powerOfTen })
	return strings.Join(lists.Map(terms, func(e Entry) string { return e.Term + ": " + e.Meaning }), "\n")
}
