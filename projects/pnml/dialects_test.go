package pnml

import (
	"fmt"
	"strings"
	"testing"
)

// imported returns the project as it is saved, with the notes, or else the error.
func imported(text string) string {
	p, notes, err := Read("f", []byte(text))
	if err != nil {
		return err.Error()
	}
	data, _ := p.Encode()
	return string(data) + strings.Join(notes, "\n")
}

func distributed(kind, parameters string) string {
	return fmt.Sprintf(
		`<transition id="%s"><toolspecific tool="StochasticPetriNet"><property key="distributionType">%[1]s</property>`+
			`<property key="distributionParameters">%s</property></toolspecific></transition>`, kind, parameters)
}

func TestWhatOtherToolsWrite(t *testing.T) {
	const nodes = `<place id="p" initialMarking="3"/><transition id="t"/>`
	timed := distributed("UNIFORM", "2;5") + distributed("EXPONENTIAL", "4")
	byProM := func(unit string) string {
		return `<toolspecific tool="StochasticPetriNet"><property key="timeUnit">` + unit + `</property></toolspecific>`
	}
	component := func(id, arc string) string {
		return `<net id="` + id + `"><place id="s" name="s"/><transition id="t" name="t"/>` + arc + `</net>`
	}
	for name, c := range map[string]struct {
		text  string
		wants []string
	}{
		"pm4py": {document(timed), []string{`"uniform(2, 7)"`, `"exponential(4)"`, `"timeUnit": "s"`}},
		"ProM": {
			document(byProM("minutes") + timed),
			[]string{`"uniform(2, 5)"`, `"exponential(1 / 4)"`, `"timeUnit": "min"`},
		},
		"weeks": {
			document(byProM("weeks") + timed),
			[]string{`"uniform(14, 35)"`, `"exponential(1 / 28)"`, "converted from weeks to d"},
		},
		"module": {`<pnml><module><net id="n">` + nodes + `</net></module></pnml>`, []string{`"tokens": 3`}},
		"PIPE's named rates": {
			document(`<definition id="r0" name="wear rate" expression="0.1"/><transition id="a"><rate><value>r0</value></rate></transition>` +
				`<transition id="b"><rate><value>0.1</value></rate><parameter><value>wear rate</value></parameter></transition>`),
			[]string{`"a", "delay": "exponential(wear_rate)"`, `"b", "delay": "exponential(wear_rate)"`},
		},
		"a reset beside an arc": {
			document(nodes + `<arc source="p" target="t" type="reset"/><arc source="p" target="t" weight="2"/>`),
			[]string{`"weight": "max(p, 2)"`},
		},
		"untimed TAPAAL": {
			document(nodes + `<arc source="p" target="t" type="timed" inscription="[0,inf)" weight="2"/>`),
			[]string{`"weight": 2`},
		},
		"timed TAPAAL": {
			document(nodes + `<inputArc source="p" target="t" inscription="[1,4]"/>`),
			[]string{"ages of tokens"},
		},
		"an invariant": {document(`<place id="p" invariant="&lt;= 5"/>`), []string{"ages of tokens"}},
		"shared places": {
			`<pnml><shared-place name="s" initialMarking="2"/>` + component("A", `<arc source="s" target="t"/>`) +
				component("B", `<arc source="t" target="s"/>`) + `</pnml>`,
			[]string{`"tokens": 2`, `{"from": "s", "to": "t"}`, `{"from": "t2", "to": "s"}`},
		},
		"a subprocess": {
			document(`<place id="p"/><place id="q"/><transition id="sub"/><arc source="p" target="sub"/><arc source="sub" target="q"/>` +
				`<page id="sub"><net><place id="p"/><place id="q"/><transition id="inner"/><arc source="p" target="inner"/><arc source="inner" target="q"/></net></page>`),
			[]string{`{"from": "p", "to": "inner"}`, "1 of the 1 transitions"},
		},
		"references in a circle": {
			document(nodes +
				`<referencePlace id="a" ref="b"/><referencePlace id="b" ref="a"/><arc source="a" target="t"/>`),
			[]string{"is no place"},
		},
	} {
		got := imported(c.text)
		for _, want := range c.wants {
			if !strings.Contains(got, want) {
				t.Errorf("%s: %s is not in %s", name, want, got)
			}
		}
	}
}

func TestAnExportHasPlainRatesAndAnEditedOneIsTaken(t *testing.T) {
	p, _, _ := Read("f",
		[]byte(document(
			`<definition id="r" expression="0.25"/><place id="p"/><transition id="t"><rate><value>2 * r</value></rate></transition>`)))
	data, _, err := Write(p, &p.Models[0], nil)
	if err != nil || !strings.Contains(string(data), "<value>0.5</value>") ||
		!strings.Contains(imported(string(data)), "exponential(2 * r)") {
		t.Fatalf("%v in %s", err, data)
	}
	got := imported(strings.Replace(string(data), "<value>0.5</value>", "<value>7</value>", 1))
	if !strings.Contains(got, "exponential(7)") {
		t.Error(got)
	}
}
