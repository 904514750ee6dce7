package sheet

import (
	"math"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"ramify/projects"
)

func ratesProject() *projects.Project {
	p := projects.New()
	p.Parameters = []projects.Parameter{
		{Name: "rate", Value: "1000", Unit: "FIT"},
		{Name: "mttr", Value: "8", Unit: "h"},
	}
	return p
}

// importing returns the values of rate and mttr with their units, or the error.
func importing(data []byte) string {
	p := ratesProject()
	if _, err := ImportParameters(p, "f", data); err != nil {
		return err.Error()
	}
	var parts []string
	for _, x := range p.Parameters {
		parts = append(parts, string(x.Value)+" "+x.Unit)
	}
	return strings.Join(parts, "; ")
}

func TestTheUsualSpellingsOfUnits(t *testing.T) {
	for text, want := range map[string]float64{
		"FIT":                        -1e-9,
		"FITs":                       -1e-9,
		"FPMH":                       -1e-6,
		"per million hours":          -1e-6,
		"failures per million hours": -1e-6,
		"1e-6/h":                     -1e-6,
		"10^-6/h":                    -1e-6,
		"×10⁻⁶ /h":                   -1e-6,
		"E-6/hr":                     -1e-6,
		"/10^6 h":                    -1e-6,
		"f/1e9 hrs":                  -1e-9,
		"per 1000 hours":             -1e-3,
		"1/(10⁶ h)":                  -1e-6,
		"1/h":                        -1,
		"h⁻¹":                        -1,
		"hr-1":                       -1,
		"per year":                   -1.0 / 8760,
		"/wk":                        -1.0 / 168,
		"weeks":                      168,
		"Days":                       24,
		"min.":                       1.0 / 60,
		"1000 h":                     1000,
		"per shift":                  0,
		"mean":                       0,
		"m":                          0,
		"per 1.000 h":                0,
		"EUR 40":                     0,
		"":                           0,
		"%":                          0,
	} {
		u, _ := parseUnit(text)
		if got := float64(u.power) * u.size; math.Abs(got-want) > 1e-14*math.Abs(want) {
			t.Errorf("%q is %+v", text, u)
		}
	}
}

func TestAUnitIsConvertedOrRefusedAndNeverReplaced(t *testing.T) {
	for text, want := range map[string]string{
		"Name,Value (mean)\nrate,2000":                     "2000 FIT; 8 h",
		"Name,Value (2024 data)\nrate,2000":                "2000 FIT; 8 h",
		"Name,\"Value (mean, FPMH)\"\nrate,2":              "2000 FIT; 8 h",
		"Name,Value in 1/h\nrate,2e-6":                     "2000 FIT; 8 h",
		"Name,Value per million hours\nrate,2":             "2000 FIT; 8 h",
		"Name,Lower bound [1/h],Upper\nrate,1e-6,3e-6":     "interval(1000, 3000) FIT; 8 h",
		"Name,Value,Unit cost,Max load\nrate,2000,EUR,7":   "2000 FIT; 8 h",
		"Name,Value,Unit\nmttr,2,weeks\nnew,3,FPMH":        "1000 FIT; 336 h; 3e-6 /h",
		"Name,Value,Unit\nmttr,1 + 1,d":                    "1000 FIT; (1 + 1) * 24 h",
		"Name,Value,Source\nmttr,2,3\" valve":              "1000 FIT; 2 h",
		"Name,Value,Unit\nrate,2,per shift":                `cell C2: "per shift"`,
		"Name,Value (per demand)\nrate,2":                  `cell B2: "per demand"`,
		"Name,Value,Unit\nrate,2,h":                        "one is a time",
		"Name,Value\nmttr,2024-03-01":                      "date",
		"Name,Value\nmttr,1/3/2024":                        "date",
		"Name,Value\nmttr,4-8":                             "range",
		"Name,Value\nmttr,12:30":                           "hours and minutes",
		"Name,Value,Source\nrate,2,\"Sheet\nmttr,24,Log":   "cell C2: its quotation mark",
		"Name,Value,Source\nrate,2,\"Sheet\nmttr,24,3\"\n": "cell C2: its quotation mark",
	} {
		if got := importing([]byte(text)); !strings.Contains(got, want) {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}

func TestAWorkbookIsReadAsAPersonSeesIt(t *testing.T) {
	const sheet = "Sheet1"
	formatted := func(book *excelize.File, value float64, style excelize.Style) {
		id, _ := book.NewStyle(&style)
		_ = book.SetCellValue(sheet, "B3", value)
		_ = book.SetCellStyle(sheet, "B3", "B3", id)
	}
	for want, edit := range map[string]func(*excelize.File){
		"2000 FIT; 1.125 h": func(book *excelize.File) { _ = book.SetCellStr(sheet, "B2", "2000,0") },
		"2000 FIT; 12 h":    func(book *excelize.File) { formatted(book, 0.5, excelize.Style{NumFmt: 20}) },
		"2000 FIT; 36 h": func(book *excelize.File) {
			formatted(book, 1.5, excelize.Style{CustomNumFmt: new("[h]:mm")})
		},
		"2000 FIT; 1.5 h": func(book *excelize.File) {
			formatted(book, 1.5, excelize.Style{CustomNumFmt: new(`0.0 "hours";[Red]0.0`)})
		},
		"B3: it shows a da": func(book *excelize.File) { formatted(book, 45352, excelize.Style{NumFmt: 14}) },
		"2000 FIT; 8 h":     func(book *excelize.File) { _ = book.SetRowVisible(sheet, 3, false) },
		"hidden sheet": func(book *excelize.File) {
			other, _ := book.NewSheet("Notes")
			book.SetActiveSheet(other)
			_ = book.SetSheetVisible(sheet, false)
		},
		"2e6 FIT; 8 h; 1.125e-6 /h": func(book *excelize.File) {
			_ = book.SetSheetCol(sheet, "C1", &[]string{"Unit", "FPMH"})
			_ = book.SetCellStr(sheet, "A3", "other")
			_ = book.MergeCell(sheet, "C2", "C3")
		},
	} {
		book := excelize.NewFile()
		_ = book.SetSheetCol(sheet, "A1", &[]string{"Name", "rate", "mttr"})
		_ = book.SetCellStr(sheet, "B1", "Value")
		_ = book.SetSheetCol(sheet, "B2", &[]float64{2000, 1.125})
		edit(book)
		data, err := book.WriteToBuffer()
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Replace(importing(data.Bytes()), "2000000", "2e6", 1); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestALogsTitleIsNoStateAndItsHeadingGivesTheUnit(t *testing.T) {
	for log, step := range map[string]projects.Value{
		"Receiver log\nRun of May\nOK\nLost\nOK\nOK\n":              "1",
		"Status report\nState\nOK\nLost\nOK\nOK\n":                  "1",
		"Time (h),State\n0,OK\n1,Lost\n2,OK\n3,OK\n":                "3600",
		"State;Time in ms\nOK;0\nLost;250\nOK;500\nOK;750\n":        "0.25",
		"Time,State\n2024-05-01,OK\n2024-05-02,Lost\n2024-05-03,OK": "86400",
	} {
		p := projects.New()
		p.TimeUnit = "s"
		id, _, err := EstimateChain(p, "log.csv", []byte(log), 0)
		if err != nil {
			t.Fatal(err)
		}
		if m := p.Model(id); strings.Join(m.NodeIDs(), " ") != "OK Lost" || m.Step != step {
			t.Errorf("%q gives %v with the step %s", log, m.NodeIDs(), m.Step)
		}
	}
}
