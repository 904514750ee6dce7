package pnml

import (
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"ramify/projects"
	"ramify/projects/examples"
	"ramify/projects/internal/markup"
)

func document(body string) string {
	return `<?xml version="1.0" encoding="UTF-8"?><pnml><net id="n">` + body + `</net></pnml>`
}

const queue = `
<place id="1"><name><value>Café queue</value></name><initialMarking><value>Default,3</value></initialMarking><capacity><value>4</value></capacity>
  <graphics><position x="0" y="0"/></graphics></place>
<page id="inner"><place id="2"><name><text>Café queue</text></name><capacity><value>0</value></capacity><graphics><position x="200" y="0"/></graphics></place>
  <referencePlace id="again" ref="1"/></page>
<transition id="serve"><timed><value>true</value></timed><rate><value>0.5</value></rate><infiniteServer><value>TRUE</value></infiniteServer>
  <orientation><value>90</value></orientation><graphics><position x="100" y="0"/></graphics></transition>
<transition id="drop"><timed><value>false</value></timed><rate><value>2 * #(1)</value></rate><priority><value>3</value></priority><colour>red</colour></transition>
<transition id="plain"/>
<arc id="a" source="again" target="serve"><inscription><text>2</text></inscription></arc>
<arc id="b" source="serve" target="2"><graphics><position x="150" y="40"/></graphics></arc>
<arc id="c" source="2" target="drop" type="inhibitor"/>
<arc id="d" source="2" target="plain"><arctype><text>reset</text></arctype></arc>`

func TestDialectsInAnyEncoding(t *testing.T) {
	latin, _ := charmap.ISO8859_1.NewEncoder().String(strings.Replace(document(queue), "UTF-8", "ISO-8859-1", 1))
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.Replace(document(queue),
		"UTF-8", "UTF-16", 1))
	for _, text := range []string{document(queue), "\uFEFF" + document(queue), latin, wide} {
		p, notes, err := Read("f", []byte(text))
		if err != nil || markup.Root([]byte(text)) != "pnml" {
			t.Fatal(err)
		}
		saved, _ := p.Encode()
		for _, want := range []string{
			`{"id": "Café_queue", "tokens": 3, "capacity": 4, "label": "Café queue"}`,
			`{"id": "Café_queue2", "label": "Café queue"}`,
			`"exponential((0.5) * floor(Café_queue / (2)))"`,
			`"delay": "immediate", "weight": "2 * Café_queue", "priority": 3`,
			`"delay": "exponential(1)"`,
			`"to": "drop", "inhibitor": true`,
			`"to": "plain", "weight": "Café_queue2"`,
			`"at": [100, 0], "turn": 90`,
			`"via": [150, 40]`,
		} {
			if !strings.Contains(string(saved), want) {
				t.Errorf("%s is not in %s", want, saved)
			}
		}
		if len(notes) != 2 || !strings.HasPrefix(notes[0], "1 of the 3 transitions") ||
			!strings.Contains(notes[1], "<colour> in <transition>") {
			t.Errorf("got %q", notes)
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		`<pnml><net id="n" type="x/grammar/symmetricnet"/></pnml>`:                                     "coloured",
		document(`<place id="p"><hlinitialMarking/></place>`):                                          "coloured",
		document(`<token id="a"/><token id="b"/>`):                                                     "coloured",
		document(`<place id="p"><initialMarking><value>Red,1,Blue,2</value></initialMarking></place>`): "coloured",
		document(`<place id="p"><initialMarking><text>1,5</text></initialMarking></place>`):            `place "p": its marking is "1,5"`,
		document(`<place id="p"/><place id="p"/>`):                                                     "used twice",
		document(`<place id="pp1"/><arc id="a" source="pp1" target="pp2"/>`):                           `arc "a": its target "pp2"`,
		document(`<place id="p"/><transition id="t"/><arc source="p" target="t" type="stopwatch"/>`):   `"stopwatch"`,
		document(queue)[:500]:      "f:6: this is not valid XML",
		"<pnml/>":                  "no <net>",
		strings.Repeat("<a>", 1e6): "nested",
		`<!DOCTYPE p [<!ENTITY x SYSTEM "secret.txt">]><pnml>&x;</pnml>`: "not valid XML",
	} {
		if _, _, err := Read("f", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.90s: got %v, want %q", text, err, want)
		}
	}
}

func TestANetComesBackWhole(t *testing.T) {
	for _, name := range []string{"burst", "shop", "kanban"} {
		p, _, _ := examples.Open(examples.Prefix + name)
		m := &p.Models[0]
		m.Transitions[0].Guard = `1 < 2 && !0`
		m.Transitions[0].Note = "<a>\n\"b\""
		m.Places[0].Capacity = "9"
		data, notes, err := Write(p, m, p.Layout[m.ID])
		if err != nil || !strings.Contains(strings.Join(notes, ""), "guards") {
			t.Fatal(notes, err)
		}
		back, notes, err := Read("f", data)
		if err != nil || notes != nil || !reflect.DeepEqual(back.Models, p.Models) ||
			!reflect.DeepEqual(back.Parameters, p.Parameters) || back.TimeUnit != p.TimeUnit {
			t.Fatalf("%s: %v, %v, %+v", name, err, notes, back)
		}
		for _, at := range p.Layout[m.ID] {
			got := back.Placement(m.ID, projects.Placement{ID: at.ID, To: at.To})
			if !reflect.DeepEqual(*got, at) {
				t.Errorf("%s: %v came back as %v", name, at, got)
			}
		}
		// What another tool has changed since counts for more than what was written beside it.
		edited, _, _ := Read("f",
			[]byte(strings.NewReplacer("<text>4<", "<text>7<", "<text>2<", "<text>7<", "<text>1<", "<text>7<").Replace(
				string(data))))
		if tokens := edited.Models[0].Places[0].Tokens; tokens != "7" {
			t.Errorf("%s: the edited marking is %s", name, tokens)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(document(queue)))
	f.Fuzz(func(t *testing.T, data []byte) {
		p, _, err := Read("f", data)
		if err != nil {
			return
		}
		p.Check(p.Scope())
		saved, err := p.Encode()
		if err == nil {
			_, err = projects.Decode("f", saved)
		}
		if err != nil {
			t.Errorf("what was imported cannot be saved and opened: %v", err)
		}
	})
}
