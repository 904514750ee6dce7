// Package guard keeps a user's text from being run as a formula by a spreadsheet.
package guard

import "strings"

// formulaStarts are the characters after which a spreadsheet reads a cell as a formula.
const formulaStarts = "=+-@\t\r\n"

// isDangerous looks past apostrophes, so that Remove can tell a guard from an apostrophe of the user's own.
func isDangerous(text string) bool {
	return strings.IndexAny(strings.TrimLeft(text, "' "), formulaStarts) == 0
}

// Add puts an apostrophe before text that a spreadsheet would read as a formula.
func Add(text string) string {
	if isDangerous(text) {
		return "'" + text
	}
	return text
}

// Remove undoes Add.
func Remove(text string) string {
	rest, isGuarded := strings.CutPrefix(text, "'")
	if isGuarded && isDangerous(rest) {
		return rest
	}
	return text
}
