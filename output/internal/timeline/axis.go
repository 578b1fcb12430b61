package timeline

import (
	"fmt"
	"math"
	"strings"

	"ppcdump/dissect/calls"
	"ppcdump/output/internal/words"
)

// axisValue returns a mark's place on the axis: in seconds or, if the capture has no clock, in frames.
func (pic *picture) axisValue(m calls.Mark) float64 {
	if pic.usesClock {
		return (m.Clock - pic.origin.Clock).Seconds()
	}
	return float64(m.Frame)
}

func (pic *picture) xOfValue(value float64) float64 {
	return pic.plotLeft + (pic.plotRight-pic.plotLeft)*(min(max(value, pic.axisStart), pic.axisEnd)-pic.axisStart)/(pic.axisEnd-pic.axisStart)
}

func (pic *picture) drawAxis(bottom float64, atTopToo bool) {
	step := math.Pow(10, math.Floor(math.Log10((pic.axisEnd-pic.axisStart)/pic.maxTicks)))
	for _, factor := range [...]float64{2, 2.5, 2} {
		if (pic.axisEnd-pic.axisStart)/step > pic.maxTicks {
			step *= factor
		}
	}
	title := "frame"
	if first := pic.origin; !pic.usesClock {
		step = max(step, 1)
	} else if first.HasTime {
		title = "seconds from " + words.Timestamp(first)
	} else if _, known := first.TimeOfDay(); known {
		title = "seconds from " + words.TimeOrFrame(first)
	} else {
		title = "seconds"
	}
	for i := math.Ceil(pic.axisStart / step); i*step <= pic.axisEnd; i++ {
		x := pic.xOfValue(i * step)
		pic.printf("<path d=\"M%.1f %.0fV%.1f\" stroke=\"%s\"/>\n", x, pic.plotTop, bottom+4, pic.gridLine)
		if atTopToo {
			pic.drawText(x, pic.plotTop-2, `text-anchor="middle" fill="`+pic.grey+`"`, fmt.Sprintf("%.10g", i*step))
		}
		pic.drawText(x, bottom+18, `text-anchor="middle" fill="`+pic.grey+`"`, fmt.Sprintf("%.10g", i*step))
	}
	if unit, _, _ := strings.Cut(title, " "); atTopToo {
		pic.drawText(pic.plotLeft-24, pic.plotTop-2, `text-anchor="end" fill="`+pic.grey+`"`, unit)
	}
	pic.drawText(pic.plotRight, bottom+35, `text-anchor="end" fill="`+pic.grey+`"`, title)
}

func (pic *picture) xOf(m calls.Mark) float64 { return pic.xOfValue(pic.axisValue(m)) }
