package app

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/results"
	"ramify/editor/diagram"
)

// deepTree writes an Open-PSA tree whose gate i is over gates 2i and 2i+1, with events for leaves.
func deepTree(t *testing.T) string {
	var text strings.Builder
	for i := 1; i < 256; i++ {
		kind := "or"
		if i == 2 {
			kind = "and"
		}
		if i < 128 {
			fmt.Fprintf(&text,
				`<define-gate name="n%d"><%s><event name="n%d"/><event name="n%d"/></%[2]s></define-gate>`, i, kind,
				2*i, 2*i+1)
		} else {
			fmt.Fprintf(&text, `<define-basic-event name="n%d"><float value="%de-6"/></define-basic-event>`, i, i)
		}
	}
	path := filepath.Join(t.TempDir(), "deep.XML")
	err := os.WriteFile(path,
		[]byte(`<opsa-mef><define-fault-tree name="T">`+text.String()+`</define-fault-tree></opsa-mef>`), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func TestALargeTreeOpensFoldedAndACutSetLightsItsPath(t *testing.T) {
	u := newUser(t, deepTree(t))
	if n := len(u.Canvas.Scene().Nodes); n > 20 {
		t.Errorf("%d nodes are drawn", n)
	}
	u.menu("Minimal cut sets")
	u.sees("The likeliest is n255")
	u.showTab(results.TableTab)
	first[*widget.Table](within(u.results.Tables.Box)).Select(widget.TableCellID{})
	u.wait()
	u.node("n255")
	if len(u.results.Result.Marked) != 64 || strings.Join(u.outline.Trail, " ") != "n1 n3 n7 n15 n31 n63 n127 n255" {
		t.Errorf("the trail is %v", u.outline.Trail)
	}
	u.tap("Fuzzy")
	u.sees("The likeliest is n255")
	u.fill("Fails with", "n254\n")
	u.tap("Change it and join")
	u.holds(`{"id": "CC1", "type": "beta-factor", "members": ["n255", "n254"], "factors": [0.1]}`)
	u.holds(`{"id": "n254", "law": "probability(p_n255)"}`)
	u.choose("Model", "alpha-factor")
	u.sees("[n25")

	drawn := map[string]int{}
	for _, page := range diagram.Pages(u.model(), 6, 4, "p.") {
		for _, e := range page.Edges {
			drawn[e.ID]++
		}
	}
	if len(drawn) != 254 || drawn["n200"] != 1 {
		t.Errorf("the pages have %d of the 254 links", len(drawn))
	}
}
