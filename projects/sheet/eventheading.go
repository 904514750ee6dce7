package sheet

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"ramify/internal/columns"
	"ramify/internal/lists"
)

// The roles of the columns of an event sheet that are no column of columns.Events.
const (
	treeRole = "Tree"
	unitRole = "Unit of the failure data"
)

// eventHeadings holds the headings of each role, in lower case, without a unit.
var eventHeadings = map[string]string{
	"ID":          "id|event|event id|basic event|basic event id|name|event name|identifier|tag|code",
	"Description": "description|label|event description|title|text",
	"Failure rate": "failure rate|rate|lambda|λ|fr|rate of failure|dangerous failure rate|" +
		"constant failure rate|failure rate λ",
	"MTBF":          "mtbf|mttf|mean time between failures|mean time to failure",
	"Repair rate":   "repair rate|mu|μ|µ|restoration rate|repair rate μ",
	"MTTR":          "mttr|repair time|mean time to repair|mean time to restoration|mean repair time",
	"Test interval": "test interval|proof test interval|inspection interval|test period|tau|τ|pti",
	"Probability":   "probability|prob|q|p|unavailability|pfd|failure probability|probability of failure",
	"Frequency":     "frequency|demand rate|demand frequency",
	"Enabler":       "enabler",
	"Law":           "law",
	"Group":         "group",
	"Source":        "source|reference|data source",
	"Note":          "note|notes|remark|remarks",
	treeRole:        "tree|fault tree",
	unitRole:        "unit|units|uom",
}

// EventRoles lists what a column of an event sheet may hold.
func EventRoles() []string {
	titles := lists.Map(columns.Events.Columns, func(c columns.Column) string { return c.Title })
	return append(titles, treeRole, unitRole)
}

var wordBreaks = regexp.MustCompile(`[\s\x{a0}_]+`)

// splitEventHeading returns the role that a heading begins with, if any, and the rest of it.
// The longest spelling wins, so that "event description" is no "event".
func splitEventHeading(text string) (role, rest string) {
	text = strings.TrimSpace(wordBreaks.ReplaceAllString(width.Fold.String(text), " "))
	text = strings.NewReplacer("roof-test", "roof test", "roof-Test", "roof test").Replace(text)
	rest = text
	longest := 0
	for candidate, spellings := range eventHeadings {
		for spelling := range strings.SplitSeq(spellings, "|") {
			end := len(spelling)
			if end <= longest || end > len(text) || !strings.EqualFold(text[:end], spelling) {
				continue
			}
			if end == len(text) || strings.ContainsAny(text[end:end+1], " ([,:/.") {
				role = candidate
				rest = strings.TrimLeft(text[end:], ". ")
				longest = end
			}
		}
	}
	return role, rest
}

// eventRoleOf returns the role of a heading, or "". After its words only a unit or brackets may follow,
// so that "Failure rate source" is no failure rate.
func eventRoleOf(text string) string {
	role, rest := splitEventHeading(text)
	before, _, _ := strings.Cut(strings.ReplaceAll(rest, "[", "("), "(")
	if _, remark := headingUnit("x " + before); remark != "" {
		return ""
	}
	return role
}

// unitOfEventHeading returns the unit in a heading, and any other remark that it has.
func unitOfEventHeading(text string) (unit, remark string) {
	role, rest := splitEventHeading(text)
	if role == "" { // It has been assigned by hand, and its own words are no remark.
		unit, _ = headingUnit(text)
		return unit, ""
	}
	return headingUnit("x " + rest)
}

// isEventHeader reports whether a row heads the ids and something else.
func isEventHeader(r row, roleOf func(string) string) bool {
	roles := lists.Filter(lists.Map(r.cells, roleOf), func(role string) bool { return role != "" })
	return len(roles) > 1 && slices.Contains(roles, "ID")
}

// EventHeadings returns the headings of an event sheet, with the role that each is taken to have, or "".
// If no row is recognised as the headings, they are the first of the widest rows that hold only words.
func EventHeadings(name string, data []byte) (headings, roles []string, err error) {
	defer containWorkbook(name+":", &err)
	data, _ = decoded(data, nil)
	pages, err := readPages(data)
	if err != nil {
		return nil, nil, fmt.Errorf("%s:%w", name, err)
	}
	isNumber := func(cell string) bool { return plainNumber().MatchString(cell) }
	filled := func(r row) []string { return lists.Filter(r.cells, func(cell string) bool { return cell != "" }) }
	for _, p := range lists.Filter(pages, func(p page) bool { return !p.hidden }) {
		for _, r := range p.rows {
			if isEventHeader(r, eventRoleOf) {
				return filled(r), lists.Map(filled(r), eventRoleOf), nil
			}
			if len(filled(r)) > len(headings) && !slices.ContainsFunc(r.cells, isNumber) {
				headings = filled(r)
			}
		}
	}
	return headings, lists.Map(headings, eventRoleOf), nil
}
