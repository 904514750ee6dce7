package sheet

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"ramify/projects"
)

// unit is one of time or of rate, in any of its usual spellings.
type unit struct {
	// power is 1 for a time and −1 for a rate.
	power int
	// size is one of it in hours, or per hour.
	size float64
	// nearest is the unit of a project file that it is, or is best kept in.
	nearest string
}

var timeWords = []struct {
	spellings string
	hours     float64
	nearest   string
}{
	{"ms msec millisecond milliseconds", 1.0 / 3_600_000, "s"},
	{"s sec secs second seconds", 1.0 / 3600, "s"},
	{"min mins minute minutes", 1.0 / 60, "min"},
	{"h hr hrs hour hours", 1, "h"},
	{"d day days", 24, "d"},
	{"wk wks week weeks", 168, "d"},
	{"month months", 730, "d"},
	{"y yr yrs year years annum", 8760, "yr"},
}

var (
	tidyUnit = strings.NewReplacer(
		"−", "-", "–", "-", "⁻¹", "^-1", "⁻", "^-", "10⁶", "10^6", "10⁹", "10^9", "⁶", "6", "⁹", "9", "×", "x", "·",
		" ", "*", " ",
		"\u00a0", " ", "(", " ", ")", " ", "per ", "/", "thousand", "1e3", "million", "1e6", "billion", "1e9",
	)
	// unitForm has a factor, what is counted, a stroke with a factor, the unit of time, and an exponent.
	unitForm = regexp.MustCompile(
		`^(?:x ?)?(\d[\d.]*(?:e[-+]?\d+)?|e-\d+)? ?(?:failures?|faults?|events?|occurrences?|f)? ?` +
			`(/ ?(\d[\d.]*(?:e\+?\d+)?)?)? ?(?:operating )?([a-z]+)\.? ?(\^?-1)?$`)
)

// parseUnit reads spellings such as FIT, FPMH, weeks, 1/h, h⁻¹, 1e-6/h and "failures per million hours".
func parseUnit(text string) (unit, bool) {
	text = strings.Join(strings.Fields(tidyUnit.Replace(strings.ToLower(text))), " ")
	text = strings.ReplaceAll(text, "10^", "1e")
	switch text {
	case "fit", "fits":
		return unit{-1, 1e-9, "FIT"}, true
	case "fpmh":
		return unit{-1, 1e-6, "/h"}, true
	}
	match := unitForm.FindStringSubmatch(text)
	if match == nil {
		return unit{}, false
	}
	factor := unitFactor(match[1])
	divisor := unitFactor(match[3])
	inverse := match[2] != "" || match[5] != ""
	for _, word := range timeWords {
		switch {
		case !slices.Contains(strings.Fields(word.spellings), match[4]):
		case !(factor > 0 && divisor > 0) || match[2] != "" && match[5] != "":
			return unit{}, false
		case inverse:
			return unit{-1, factor / divisor / word.hours, "/" + word.nearest}, true
		default:
			return unit{1, factor * word.hours, word.nearest}, true
		}
	}
	return unit{}, false
}

// unitFactor is 1 if there is none, and 0 for one such as 1.000, whose point may group thousands.
func unitFactor(text string) float64 {
	if grouped().MatchString(text) {
		return 0
	}
	if strings.HasPrefix(text, "e") {
		text = "1" + text
	}
	x, _ := strconv.ParseFloat(cmp.Or(text, "1"), 64)
	return x
}

// converted returns the unit of a parameter if the project converts it, and not if it is only a label.
func converted(text string) (unit, bool) {
	text = strings.TrimSpace(text)
	if text != "FIT" && !slices.Contains(projects.TimeUnits(), strings.TrimPrefix(text, "/")) {
		return unit{}, false
	}
	return parseUnit(text)
}

var (
	headingParts = regexp.MustCompile(`[()\[\],;:]| in | - `)
	// unitLike matches what is meant as a unit even if it is none that is known.
	unitLike = regexp.MustCompile(
		`(?i)\bper\b|/|^[x×] ?\d|10\^|\de-?\d|^(%|‰|percent|ppm|cycles?|demands?|shifts?|km|miles?|thousands?|millions?)$`)
)

// headingUnit returns the unit that follows the first word of a heading, as in "Value (FIT)" or "Time in hours",
// and whatever else follows as a remark.
func headingUnit(text string) (unitText, remark string) {
	rest := strings.TrimSpace(afterHeading(text))
	if _, known := parseUnit(rest); known {
		return strings.Trim(rest, "()[] "), ""
	}
	var units, remarks []string
	for _, part := range headingParts.Split(" "+rest, -1) {
		part = strings.TrimSpace(part)
		if _, known := parseUnit(part); known || unitLike.MatchString(part) {
			units = append(units, part)
		} else if part != "" {
			remarks = append(remarks, part)
		}
	}
	return strings.Join(units, " "), strings.Join(remarks, ", ")
}
