package chart

import (
	"bytes"
	"encoding/xml"
	"image"
	"io"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"ramify/assets"
	"ramify/internal/surface"
)

func svgText(t *testing.T, c *Chart) (words []string) {
	t.Helper()
	data, err := c.Export("svg", false)
	if err != nil || bytes.Contains(data, []byte("NaN")) {
		t.Fatalf("%v in %s", err, data)
	}
	for tokens := xml.NewDecoder(bytes.NewReader(data)); ; {
		token, err := tokens.Token()
		if err == io.EOF {
			return words
		}
		if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok && len(bytes.TrimSpace(text)) > 0 {
			words = append(words, string(text))
		}
	}
}

func TestAwkwardDataIsDrawnOnEveryAxis(t *testing.T) {
	for _, y := range [][]float64{
		{0, 0},
		{1, 1},
		{0, 1e-300},
		{1, math.Inf(1)},
		{-1e300, 1e300},
		{1 - 1e-15, 1},
		{5e-324, 1},
	} {
		for _, log := range []bool{false, true} {
			for _, c := range []*Chart{
				{
					X:      Axis{Log: log},
					Y:      Axis{Log: log},
					Series: []Series{{X: y, Y: y, Low: y, High: y}},
					Marks:  []Mark{{"m", y[0], false}},
				},
				{X: Axis{Log: log}, Bars: []Bar{{"a", y[1]}, {"b", y[0]}}},
			} {
				svgText(t, c)
				if data, err := c.Export("pdf", true); err != nil || !bytes.HasPrefix(data, []byte("%PDF")) {
					t.Errorf("%v, log %v: %v", y, log, err)
				}
			}
		}
	}
}

func TestLabels(t *testing.T) {
	const title = `<script>"λ" & 10⁻⁵</script>`
	words := strings.Join(svgText(t, &Chart{
		Title:  title,
		Y:      Axis{Log: true},
		Series: []Series{{X: []float64{0, 0.3}, Y: []float64{1e-6, 1e-3}}},
	}), "|")
	for _, want := range []string{title, "|1e-5|", "|0.3|"} {
		if !strings.Contains(words, want) {
			t.Errorf("%s is not among %s", want, words)
		}
	}
	words = strings.Join(svgText(t, &Chart{Bars: []Bar{{"a", 3.717002}, {"b", 3.717001}, {"c", 1.23456}}}), "|")
	if !strings.Contains(words, "3.717002|3.717001|1.235") {
		t.Errorf("ranked bars read alike: %s", words)
	}
}

func TestReadOut(t *testing.T) {
	c := &Chart{Series: []Series{{Name: "A", X: []float64{0, 5, 10}, Y: []float64{1, 0.99999987, 0.9}}}}
	frame := c.Draw(new(surface.Raster).Canvas(image.NewRGBA(image.Rect(0, 0, 400, 300)), 400, 300, 1),
		assets.Colours(false))
	if _, text := frame.ReadOut(vg.Point{X: 220, Y: 150}); text != "A: 0.99999987 at 5" {
		t.Errorf("got %q", text)
	}
}
