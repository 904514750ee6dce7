// Package pnml reads and writes place/transition nets in PNML (ISO/IEC 15909-2),
// with the extensions of PIPE, TAPAAL, Storm and ProM.
package pnml

import (
	"strings"

	"ramify/projects/internal/markup"
)

type element = markup.Element

var absent = markup.Absent

// label returns the text of a child, in any of the ways that tools write it.
func label(e *element, name string) string {
	c := e.Child(name)
	for _, text := range []string{c.Child("text").Text, c.Child("value").Text, c.Attributes["value"], c.Text} {
		text = strings.TrimSpace(text)
		if text != "" {
			return text
		}
	}
	return ""
}
