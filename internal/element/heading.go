package element

import (
	"strings"
	"unicode"
)

// headings are those that do not follow from the name of their field.
var headings = map[string]string{
	"id":          "ID",
	"label":       "Description",
	"sourceValue": "Value that the source gave",
	"of":          "Analysis",
	"k":           "Voting threshold k",
	"rbcDelay":    "RBC delay",
}

// Heading turns the name that a field has in a file into words for people.
func Heading(field string) string {
	if own, has := headings[field]; has {
		return own
	}
	var words strings.Builder
	for i, r := range field {
		switch {
		case i == 0:
			words.WriteRune(unicode.ToUpper(r))
		case unicode.IsUpper(r):
			words.WriteString(" " + string(unicode.ToLower(r)))
		default:
			words.WriteRune(r)
		}
	}
	return words.String()
}
