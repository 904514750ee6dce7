// Package assets holds the icon, the fonts and the colours that the window and
// every export share.
package assets

import (
	_ "embed"
	"image/color"

	"codeberg.org/go-fonts/dejavu/dejavusanscondensed"
	"codeberg.org/go-fonts/dejavu/dejavusanscondensedbold"
)

// Icon is the application's icon, as PNG.
//
//go:embed icon.png
var Icon []byte

// FontFamily names the typeface. It has Greek, superscripts, ≤ and ∞.
const FontFamily = "DejaVu Sans Condensed"

// Font returns the typeface as TrueType.
func Font(bold bool) []byte {
	if bold {
		return dejavusanscondensedbold.TTF
	}
	return dejavusanscondensed.TTF
}

// Palette is the colours of one theme.
type Palette struct {
	Paper, Panel, Card     color.NRGBA // canvas, window and box backgrounds
	Ink, Line, Faint, Grid color.NRGBA // from strongest to weakest
	Accent, Good, Caution  color.NRGBA
	Danger                 color.NRGBA
	// Series follows Okabe and Ito, so that curves differ under colour-blindness.
	Series [6]color.NRGBA
}

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

// Colours returns the light or the dark palette.
func Colours(dark bool) Palette {
	if dark {
		return Palette{
			Paper:   rgb(0x181b21),
			Panel:   rgb(0x21252d),
			Card:    rgb(0x2b313b),
			Ink:     rgb(0xe8ebf0),
			Line:    rgb(0xa3adbb),
			Faint:   rgb(0x9aa3b1),
			Grid:    rgb(0x363c47),
			Accent:  rgb(0x5eaeff),
			Good:    rgb(0x45cf9e),
			Caution: rgb(0xf0b548),
			Danger:  rgb(0xff7d75),
			Series: [6]color.NRGBA{
				rgb(0x56b4e9), rgb(0xf08c3c), rgb(0x2fc79b), rgb(0xdd93bd), rgb(0xf0e442), rgb(0xb4b9ff),
			},
		}
	}
	return Palette{
		Paper:   rgb(0xffffff),
		Panel:   rgb(0xf3f5f8),
		Card:    rgb(0xf6f8fb),
		Ink:     rgb(0x1b2330),
		Line:    rgb(0x4d596b),
		Faint:   rgb(0x636e7e),
		Grid:    rgb(0xdfe4eb),
		Accent:  rgb(0x0b66c3),
		Good:    rgb(0x0b7a55),
		Caution: rgb(0x9a6400),
		Danger:  rgb(0xc4302b),
		Series: [6]color.NRGBA{
			rgb(0x0072b2), rgb(0xd55e00), rgb(0x009e73), rgb(0xcc79a7), rgb(0xe69f00), rgb(0x56b4e9),
		},
	}
}

// Mix returns the colour that lies the given share of the way from a to b.
func Mix(a, b color.NRGBA, share float64) color.NRGBA {
	mix := func(x, y uint8) uint8 { return uint8(float64(x) + share*(float64(y)-float64(x)) + 0.5) }
	return color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: mix(a.A, b.A)}
}

// Veil returns c with the given opacity.
func Veil(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(255 * opacity)
	return c
}
