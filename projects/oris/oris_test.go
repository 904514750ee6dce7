package oris

import (
	"strings"
	"testing"

	"ramify/projects"
)

const sample = `<tpn-editor><tpn-entities>
<arc uuid="a2" from="j" to="t"/><arc uuid="a1" from="p" to="j"/><joint uuid="j" x="50" y="-40"/><inhibitor-arc uuid="a3" from="q" to="t"/>
<place uuid="p" x="0" y="0"><properties><property id="0.default.name" name="Up"/><property id="default.marking" marking="2"/></properties></place>
<place uuid="q" x="0" y="100"><properties><property id="0.default.name" name="Down time"/><property id="colour"/></properties></place>
<transition uuid="t" x="100" y="0" rotation-angle="-1.5707963"><features><feature id="transition.stochastic"/></features><properties>
<property id="0.default.name" name="fail"/><property id="11.default.markingUpdate" marking-update="Up=max(1,Up),"/>
<property id="transition.stochastic" property-data-type="5.type.expolynomial" expressions="x + -0.5 * Exp[-2 x]*x^2;3*Exp[-x]" efts="0;1" lfts="1;INF"/>
</properties></transition><note uuid="n" x="0" y="200" width="40" height="20"><properties/> A &lt;note&gt; </note>
</tpn-entities></tpn-editor>`

func TestANetArrivesWithItsBendsAndDensity(t *testing.T) {
	p, notes, err := Read("a.xpn", []byte(sample))
	if err != nil {
		t.Fatal(err)
	}
	data, _ := p.Encode()
	for _, want := range []string{
		`{"id": "Down_time", "label": "Down time"}`,
		`"expopiecewise(0, 1, 1, 1, 0, 0, 1, -0.5, 2, 2, 1, 1e100, 3, 0, 1)", "update": "Up = max(1,Up)"`,
		`"text": "A <note>"`,
		`{"from": "Down_time", "to": "fail", "inhibitor": true}`,
		`{"id": "Up", "to": "fail", "via": [50, -40]}`,
		`"at": [100, 0], "turn": 90`,
	} {
		if !strings.Contains(string(data), want) {
			t.Errorf("%s is not in\n%s", want, data)
		}
	}
	problems := p.Check(p.Scope())
	if len(notes) != 1 || !strings.Contains(notes[0], "colour") || problems != nil {
		t.Errorf("notes %v, problems %v", notes, problems)
	}
}

func TestFormulasKeepTheirValues(t *testing.T) {
	for text, want := range map[string]float64{
		"1 + 2*7 % 4 * 3":                         7,
		"If(1 > 2, 5, avg(1, 2, If(true, 6, 0)))": 3,
		"(17 % 5) % (1 + 1) == 0":                 1,
	} {
		written := (&reader{}).formula(text)
		if got, err := written.Literal(); err != nil || got.Middle() != want {
			t.Errorf("%s became %s, which is %v, %v", text, written, got, err)
		}
	}
}

func TestWhatWouldChangeTheAnswerIsRefused(t *testing.T) {
	for want, edit := range map[string][2]string{
		"restarts the timers": {
			`<property id="0.default.name" name="fail"/>`,
			`<property id="12.default.resetTransitions" reset-transitions="t"/>`,
		},
		"nothing leads on": {`from="j" to="t"`, `from="j" to="j"`},
		"cannot be read":   {"x^2", "sin x"},
		"multiplicity":     {`uuid="a1"`, `multiplicity="2"`},
	} {
		_, _, err := Read("a.xpn", []byte(strings.Replace(sample, edit[0], edit[1], 1)))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", want, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(sample))
	f.Fuzz(func(t *testing.T, data []byte) {
		if p, _, err := Read("a.xpn", data); err == nil {
			p.Check(p.Scope())
			saved, _ := p.Encode()
			if _, err := projects.Decode("a", saved); err != nil {
				t.Error(err)
			}
		}
	})
}
