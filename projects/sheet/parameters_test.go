package sheet

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"ramify/projects"
)

const clean = "name,value,low,mode,high,unit,source\nrate,,9.1e-6,1.82e-5,3.64e-5,/h,Café sheet\n" +
	"mttr,1.125,,,,min,=A1\nwide,,1,,2500.5,,\n"

func imported(data []byte) (string, error) {
	p := projects.New()
	p.Parameters = []projects.Parameter{{Name: "mttr", Value: "3", Unit: "min"}}
	_, err := ImportParameters(p, "f.csv", data)
	text, _ := p.Encode()
	return string(text), err
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	want, err := imported([]byte(clean))
	if err != nil || !strings.Contains(want, `"tri(9.1e-6, 1.82e-5, 3.64e-5)"`) ||
		!strings.Contains(want, `"interval(1, 2500.5)"`) {
		t.Fatal(want, err)
	}
	german := "Rates, March;;;;;;\r\n;;;;;;\r\nSOURCE;Unit;High;Mode;Low;Value; Parameter name \r\n" +
		"Café sheet;1/h;3,64E-05;1,82E-05;9,1E-06;;rate\r\n;;;;;;\r\n'=A1;min;;;;1,125;mttr\r\n;;2.500,5;;1;;wide\r\n"
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(german, ";",
		"\t"))
	legacy, _ := charmap.Windows1252.NewEncoder().String(german)
	for _, text := range []string{
		german,
		wide,
		legacy,
		"\uFEFF" + strings.NewReplacer("1.82e-5", "1.82×10^−5", "2500.5", `"2,500.5"`).Replace(clean),
	} {
		if got, err := imported([]byte(text)); got != want || err != nil {
			t.Errorf("%q gives %s, %v", text, got, err)
		}
	}
}

func TestTheNamesTellTheCodePage(t *testing.T) {
	p := projects.New()
	p.Parameters = []projects.Parameter{{Name: "λ", Value: "1"}}
	greek, _ := charmap.Windows1253.NewEncoder().String("name;value\nλ;2")
	_, err := ImportParameters(p, "f.csv", []byte(greek))
	if err != nil || len(p.Parameters) != 1 || p.Parameters[0].Value != "2" {
		t.Error(p.Parameters, err)
	}
}

func TestWhatIsAmbiguousNamesItsCell(t *testing.T) {
	for text, want := range map[string]string{
		"name;value\nx;1,500":         "cell B2",
		"name;value\nx;0,5\ny;1.500":  "cell B3",
		"name,value\nx,1,5":           "cell C2",
		"name,value\nx,1\nx,2":        "cell A3",
		"name,value,unit\nmttr,2,":    "cell C2",
		"name,low,mode,high\nx,3,2,4": "cell B2",
		"name,value,Value\nx,1,2":     "cell C1",
		"name,value\nx,5%":            "cell B2",
		"name,value\nx,2 * y":         "cell B2",
		"a,b\n1,2":                    "headings",
	} {
		if _, err := imported([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(clean))
	f.Add([]byte("time;state\n0;a\n1;b\n2;a"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, err := imported(data); err == nil {
			if _, err := projects.Decode("again", []byte(text)); err != nil {
				t.Fatal(err)
			}
		}
		_, _, _ = EstimateChain(projects.New(), "log.csv", data, 0)
	})
}
