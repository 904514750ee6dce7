package surface

import (
	"image"
	"image/color"
	"math"
	"testing"
)

func TestASlantingLineHasTheInkOfItsArea(t *testing.T) {
	const width = 1.5
	for _, to := range []point{{390, 250}, {230, 390}, {10, 120}, {190, 10}} {
		for share, dashes := range map[float64][]float64{1: nil, 0.5: {6, 6}} {
			r := &Raster{target: image.NewRGBA(image.Rect(0, 0, 400, 400))}
			from := point{200, 200}
			r.slant(from, to, color.NRGBA{R: 255, A: 255}, width, dashes)
			ink := 0.0
			for i := 0; i < len(r.target.Pix); i += 4 {
				ink += float64(r.target.Pix[i]) / 255
			}
			if want := share * width * distance(from, to); math.Abs(ink/want-1) > 0.05 {
				t.Errorf("to %v with dashes %v: %v pixels, want %v", to, dashes, ink, want)
			}
		}
	}
}
