package galileo

import (
	"bytes"
	"strings"
	"testing"

	"ramify/projects"
)

const sample = `/* a; comment */ toplevel "The top"; // another
"The top" vot2 S "P" C F; S csp A G; G or B C; P pand<= A B;
F pdep = 0.25 A "C"; Q seq A B;
A lambda = 1E-3 cov=1; B lambda=2 dorm=0.5 repair=3; C lambda=1; D prob=0.5;`

func TestATreeIsReadAndSurvivesARoundTrip(t *testing.T) {
	p, _, err := Read("a.dft", []byte(sample))
	if err != nil || !Is([]byte(sample)) {
		t.Fatal(err)
	}
	data, _ := p.Encode()
	for _, want := range []string{
		`"type": "atleast", "k": 2`,
		`"type": "pand"`,
		`"probability": 0.25`,
		`"exponential(0.001)"}`,
		`"repairable(2, 3)", "dormancy": 0.5`,
		`"exponential(1)", "dormancy": 0`,
	} {
		if !bytes.Contains(data, []byte(want)) {
			t.Errorf("%s is not in\n%s", want, data)
		}
	}
	first, _, err := Write(p, &p.Models[0])
	if err != nil {
		t.Fatal(err)
	}
	again, _, err := Read("b.dft", first)
	if err != nil || len(again.Models[0].Gates) != 6 || again.Models[0].Event("C").Dormancy != "0" ||
		again.Models[0].Gate("F").Probability != "0.25" {
		t.Errorf("%v from\n%s", err, first)
	}
}

func TestWearAndInspectionsSurviveARoundTrip(t *testing.T) {
	const text = `toplevel T; T or A B C; I 3insp2.5 A B C;
		A lambda=1 phases=4 interval=3; B lambda=2 phases=1 interval=1; C lambda=3;`
	data := []byte(text)
	for range 2 {
		p, _, err := Read("a.dft", data)
		if err != nil {
			t.Fatal(err)
		}
		m := &p.Models[0]
		if m.Event("A").Law != "phased(1, 4, 3)" || m.Event("B").Law != "exponential(2)" ||
			m.Event("C").Law != "phased(3, 1, 0)" || m.Gate("I").Delay != "erlang(3, 2.5)" {
			t.Errorf("%+v from\n%s", m, data)
		}
		data, _, err = Write(p, m)
		if err != nil {
			t.Fatal(err)
		}
	}
	_, _, err := Read("a.dft", []byte("toplevel A; I 1insp1 A; A lambda=1 repair=2;"))
	if err == nil || !strings.Contains(err.Error(), "can be renewed") {
		t.Errorf("an inspected repair gives %v", err)
	}
}

func TestEveryMistakeIsListedWithItsLine(t *testing.T) {
	_, _, err := Read("a.dft",
		[]byte("toplevel T;\nT 2of4 A B;\nA lambda=1 cov=0.9;\nB lambda=1,5;\nB prob=1;\nC pand-other A B;"))
	for _, want := range []string{
		`a.dft:2: "T"`, `:3: "A": the attribute cov=0.9`, `:4: "B": lambda`, `:5: "B": it is defined on line 4`,
		`:6: "C"`,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s is not in %v", want, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(sample))
	f.Fuzz(func(t *testing.T, data []byte) {
		if p, _, err := Read("a.dft", data); err == nil {
			p.Check(p.Scope())
			saved, _ := p.Encode()
			if _, err := projects.Decode("a", saved); err != nil {
				t.Error(err)
			}
		}
	})
}

func TestWhatOtherToolsWrite(t *testing.T) {
	const events = `A lambda=1; B lambda=1; C lambda=1;`
	for text, wants := range map[string][]string{
		`T or A B; A lambda=1/* per year */; B lambda=2// too` + "\n;": {`"exponential(1)"`, `"exponential(2)"`},
		`T or P Q; P pand-incl A B; Q por-incl B C;` + events:          {`"type": "pand"`, `"type": "por"`},
		`T pand-excl A B;` + events:                                    {`"type": "pand"`},
		`T pand< A G; G or A B;` + events:                              {"at the same instant"},
		`T wsp A S; S lambda=1 dorm=2;` + events:                       {`"dormancy": 2`},
		`T and A B; F fdep C T;` + events: {
			`["C", "T_forced"]`, `["T_itself", "T_forced"]`, "fails the gate T",
		},
		`T and A R; F fdep C T; R lambda=1 repair=1;` + events: {"with repairs"},
		`T or W; W shape=2 rate=300 dorm=0;`:                   {`"weibull(2, 300)"}`, "read as its scale"},
		`param x; param y=2; T or A; A lambda=x/y;`:            {`"exponential(x/y)"`, "--set x="},
		`T or A; A lambda=z;`:                                  {"param has declared"},
		`T and S U; S csp A U; U lambda=1 dorm=0;` + events:    {"U: in a spare, and also feeding the top"},
	} {
		p, notes, err := Read("a.dft", []byte("toplevel T;"+text))
		got := strings.Join(notes, "\n")
		if err != nil {
			got = err.Error()
		} else {
			data, _ := p.Encode()
			got += string(data)
		}
		for _, want := range wants {
			if !strings.Contains(got, want) {
				t.Errorf("%s: %s is not in %s", text, want, got)
			}
		}
	}
}

func TestAnExportKeepsTheOrderInWhichGatesAreServed(t *testing.T) {
	p, _, _ := Read("a.dft", []byte(`toplevel T; T or Y X; X wsp A S; Y wsp B S; A lambda=1; B lambda=1; S lambda=1;`))
	data, _, err := Write(p, &p.Models[0])
	if err != nil || bytes.Index(data, []byte(`"X" wsp`)) > bytes.Index(data, []byte(`"Y" wsp`)) {
		t.Errorf("%v in %s", err, data)
	}
}
