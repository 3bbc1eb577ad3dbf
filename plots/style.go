package plots

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	pageWidth  = 18 * vg.Centimeter
	pageHeight = 11.5 * vg.Centimeter
	margin     = 3 * vg.Millimeter
	dpi        = 160
)

var (
	ink  = color.Gray{Y: 0x20}
	rule = color.Gray{Y: 0xe4}

	// The Okabe–Ito palette, with a grey in place of its pale yellow.
	palette = []color.NRGBA{
		{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
		{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x20, 0x20, 0x20, 0xff}, {0x90, 0x90, 0x90, 0xff},
	}
	dashes = [][]vg.Length{nil, {6, 3}, {1.5, 2.5}, {7, 2.5, 1.5, 2.5}, {11, 3}, {3, 3}, {6, 2, 1.5, 2, 1.5, 2}}
	shapes = []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{},
		draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.PlusGlyph{},
	}
)

func textStyle(size vg.Length) text.Style {
	return text.Style{
		Color:   ink,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: text.Plain{Fonts: font.DefaultCache},
	}
}

func newPlot(c Chart) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.Title.Padding = wrap(c.Title, textStyle(12), pageWidth-4*margin), 8
	p.Title.TextStyle.Font, p.Title.TextStyle.Color = textStyle(12).Font, ink
	p.X.Label.Text, p.Y.Label.Text = c.X.Label, c.Y.Label
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Label.Padding = textStyle(10).Font, 5
		axis.Tick.Label.Font, axis.Tick.Length = textStyle(9).Font, 4
		axis.Padding = 0
	}
	return p
}

// wrap breaks a line that is too wide at the space nearest its middle.
func wrap(line string, style text.Style, width vg.Length) string {
	if style.Width(line) <= width {
		return line
	}
	for offset := range len(line) / 2 {
		for _, at := range []int{len(line)/2 + offset, len(line)/2 - offset} {
			if line[at] == ' ' {
				return line[:at] + "\n" + line[at+1:]
			}
		}
	}
	return line
}
