package analysis

import (
	"testing"

	"ramify/projects"
	"ramify/projects/examples"
	"ramify/projects/sheet"
)

func TestEveryExampleReadsItsOwnEventsBack(t *testing.T) {
	for _, e := range examples.All() {
		p, _, _ := examples.Open(examples.Prefix + e.Name)
		events := EventTable(p)
		if len(events.Rows) == 0 {
			continue
		}
		for _, format := range []string{"csv", "xlsx"} {
			data, err := events.Export(format)
			if err != nil {
				t.Fatal(err)
			}
			blank := p.Clone()
			for _, m := range blank.Models {
				for i := range m.Events {
					m.Events[i].Law = "probability(0.5)"
					m.Events[i].Label = ""
				}
			}
			_, err = sheet.EventImport{}.Read(blank, "events."+format, data)
			if err != nil {
				t.Fatalf("%s as %s: %v", e.Name, format, err)
			}
			for _, change := range projects.Diff(p, blank) {
				t.Errorf("%s as %s: %s: %v", e.Name, format, change.Title(), change.Details())
			}
		}
	}
}
