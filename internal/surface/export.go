package surface

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"math"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
)

const (
	pointsPerPixel = 0.75
	maxPixels      = 1 << 26
	maxPDFSide     = 14400 // points; readers refuse more
)

// Extension returns a file name's extension in lower case, without the dot.
func Extension(name string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(name), "."))
}

// Export returns a picture as "png", "svg" or "pdf". paint must cover the
// whole canvas. A PNG has two pixels to the unit where its size allows.
func Export(format string, width, height float64, paint func(vg.CanvasSizer)) ([]byte, error) {
	width = math.Ceil(width)
	height = math.Ceil(height)
	switch format {
	case "svg":
		s := newSVG(width, height)
		paint(newPen(s, width, height, 1))
		return s.finish(), nil
	case "pdf":
		scale := min(pointsPerPixel, maxPDFSide/max(width, height))
		p := newPDF(width*scale, height*scale)
		paint(p.page(width, height, scale))
		return p.finish()
	case "png":
		scale := min(2, math.Sqrt(maxPixels/(width*height)))
		if scale < 0.7 {
			return nil, fmt.Errorf("at %g by %g the picture is too large to be legible as PNG; "+
				"use SVG or PDF, or collapse some branches", width, height)
		}
		target := image.NewRGBA(image.Rect(0, 0, int(width*scale), int(height*scale)))
		paint(new(Raster).Canvas(target, width, height, scale))
		var out bytes.Buffer
		err := png.Encode(&out, target)
		return out.Bytes(), err
	}
	return nil, fmt.Errorf("a picture cannot be written as %q; end the name with .png, .svg or .pdf", format)
}
