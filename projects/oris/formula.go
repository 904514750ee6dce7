package oris

import (
	"fmt"
	"regexp"
	"strings"

	"ramify/projects"
	"ramify/solvers/expr"
)

// split cuts text at the separators that lie outside brackets.
func split(text, separators string) (parts []string) {
	depth, start := 0, 0
	for i, c := range text {
		depth += strings.Count(string(c), "(") - strings.Count(string(c), ")")
		if depth == 0 && strings.ContainsRune(separators, c) {
			parts = append(parts, text[start:i])
			start = i + 1
		}
	}
	return append(parts, text[start:])
}

func (r *reader) update(text string) projects.Value {
	var assignments []string
	for _, part := range split(text, ";,") {
		if name, value, found := strings.Cut(part, "="); found {
			assignments = append(assignments, string(r.formula(name)+" = "+r.formula(value)))
		} else if strings.TrimSpace(part) != "" {
			assignments = append(assignments, strings.TrimSpace(part))
		}
	}
	return projects.Value(strings.Join(assignments, "; "))
}

// The rewriting stops at this length, as each remainder doubles its operands.
const longestFormula = 20_000

var (
	foreignCall = regexp.MustCompile(`\b(If|avg)\s*\(`)
	truths      = map[string]string{"true": "1", "false": "0"}
)

// formula rewrites If, avg and %. What it cannot rewrite stays, and shows as a problem.
func (r *reader) formula(text string) projects.Value {
	for at := foreignCall.FindStringSubmatchIndex(text); at != nil &&
		len(text) < longestFormula; at = foreignCall.FindStringSubmatchIndex(text) {
		end := closing(text, at[1]-1)
		if end < 0 {
			break
		}
		args := split(text[at[1]:end], ",")
		call := fmt.Sprintf("(((%s)) / %d)", strings.Join(args, ") + ("), len(args))
		if text[at[2]:at[3]] == "If" && len(args) != 3 {
			break
		}
		if text[at[2]:at[3]] == "If" {
			call = fmt.Sprintf("((%s) ? (%s) : (%s))", args[0], args[1], args[2])
		}
		text = text[:at[0]] + call + text[end+1:]
	}
	for at := strings.Index(text, "%"); at >= 0 && len(text) < longestFormula; at = strings.Index(text, "%") {
		from := productStart(text, at)
		to := operandEnd(text, at+1)
		text = fmt.Sprintf("%s(%[2]s - (%[3]s) * floor(%[2]s / (%[3]s)))%[4]s", text[:from],
			"("+strings.TrimSpace(text[from:at])+")", strings.TrimSpace(text[at+1:to]), text[to:])
		r.note("a %% b is written as a - b * floor(a / b), which differs from it if one of them is negative")
	}
	return projects.Value(strings.TrimSpace(expr.Rename(expr.Rename(text, r.places), truths)))
}

// closing returns where the bracket at open is closed, or -1.
func closing(text string, open int) int {
	for depth, i := 0, open; i < len(text); i++ {
		depth += strings.Count(text[i:i+1], "(") - strings.Count(text[i:i+1], ")")
		if depth == 0 {
			return i
		}
	}
	return -1
}

const looser = "+-<>=!&|?:,"

// productStart returns where the product that ends at end begins.
func productStart(text string, end int) int {
	for depth := 0; end > 0; end-- {
		c := text[end-1 : end]
		depth += strings.Count(c, ")") - strings.Count(c, "(")
		if depth < 0 || depth == 0 && strings.Contains(looser, c) {
			break
		}
	}
	return end
}

// operandEnd returns where the factor that begins at start ends.
func operandEnd(text string, start int) int {
	for depth := 0; start < len(text); start++ {
		c := text[start : start+1]
		depth += strings.Count(c, "(") - strings.Count(c, ")")
		if depth < 0 || depth == 0 && strings.Contains(looser+"*/%", c) {
			break
		}
	}
	return start
}
