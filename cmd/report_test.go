package cmd_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"ppcdump/output"
)

// A browserTab is a report that is open in headless Chromium.
type browserTab struct {
	t   *testing.T
	ctx context.Context
}

// openReport opens a file. At the end of the test, the page must have loaded nothing else and thrown nothing.
func openReport(t *testing.T, path string) browserTab {
	browser, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip(err)
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(browser), chromedp.WindowSize(1280, 900),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"),
		chromedp.NoSandbox) // containers cannot provide the sandbox, and the page is our own
	ctx, stopWaiting := context.WithTimeout(context.Background(), 5*time.Minute)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	var (
		mu       sync.Mutex
		problems []string
		pages    int
	)
	ctx, stopTab := chromedp.NewContext(ctx, chromedp.WithListener(func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			problems = append(problems, e.ExceptionDetails.Exception.Description)
		case *network.EventRequestWillBeSent:
			if pages++; pages > 1 {
				problems = append(problems, "a request for "+e.Request.URL)
			}
		}
	}))
	t.Cleanup(func() {
		stopTab()
		stopBrowser()
		stopWaiting()
		mu.Lock()
		defer mu.Unlock()
		if problems != nil {
			t.Error(problems)
		}
	})
	b := browserTab{t, ctx}
	b.do(chromedp.Navigate("file://" + path))
	return b
}

func (b browserTab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.t.Fatal(err)
	}
}

func evaluate[T any](b browserTab, script string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](script))
	if err != nil {
		b.t.Fatal(script, err)
	}
	return value
}

// click clicks the middle of the first element that matches and has a text, as a mouse would.
func (b browserTab) click(selector, text string) {
	b.t.Helper()
	at := evaluate[[2]float64](b, fmt.Sprintf(`{
		const e = [...document.querySelectorAll(%q)].find(e => e.textContent.includes(%q));
		e.scrollIntoView({block: "nearest"});
		const box = e.getBoundingClientRect();
		[box.x + box.width / 2, box.y + box.height / 2] }`, selector, text))
	b.do(chromedp.MouseClickXY(at[0], at[1]))
}

func (b browserTab) press(keys string) { b.t.Helper(); b.do(chromedp.KeyEvent(keys)) }

// expectValue checks the value of a JavaScript expression, as a string.
func (b browserTab) expectValue(expression, want string) {
	b.t.Helper()
	if got := evaluate[string](b, "String("+expression+")"); got != want {
		b.t.Errorf("%s is %q, want %q", expression, got, want)
	}
}

// expectTexts checks the texts of all elements that match a selector, joined by a separator.
func (b browserTab) expectTexts(selector, separator, want string) {
	b.t.Helper()
	b.expectValue(fmt.Sprintf(`[...document.querySelectorAll(%q)].map(e => e.textContent).join(%q)`, selector, separator), want)
}

const (
	listedFrames  = "#rows .pdu > :nth-child(2)"
	selectedFrame = `#rows [aria-selected="true"] > :nth-child(2)`
	selectedField = `#tree [aria-selected="true"] > *`
)

// The frames are the lines of samples/queued.jsonl.
func TestReportInABrowser(t *testing.T) {
	dir, run := shellWithSamples(t)
	run("ppcdump report samples/queued.pcap --policy samples/policy.yaml -o r.html")
	b := openReport(t, filepath.Join(dir, "r.html"))
	b.expectTexts("#verdict strong", "", "FAIL")
	b.expectTexts("#emergencies tbody tr:first-child td:nth-child(-n+5)", "|", "connected, with a warning|25.1 s|7|1099|group 9112")
	b.expectTexts("#count", "", "16 PDUs")

	b.click("#findings tr", "emergency-slow")
	b.expectTexts(listedFrames, " ", "9 10 13")
	b.expectTexts(selectedFrame, "", "13")
	b.click("#emergencies tbody", "1099")
	b.expectTexts(listedFrames, " ", "9 10 13 14 16")
	b.click(".lane .talking", "call 4")
	b.expectTexts("#chip", "", "Call 4 (priority 3)")
	b.expectTexts(selectedFrame, "", "1")
	b.click("#chip", "")
	b.expectTexts("#count", "", "16 PDUs")

	b.press("/")
	b.expectValue("document.activeElement.id", "search")
	b.press(kb.Escape + "u-setup emergency")
	b.expectTexts(listedFrames, " ", "9")
	b.click(".field", "Call priority")
	b.expectTexts(".bit.lit", "", "1111")
	b.click(".field", "Called party SSI")
	b.expectTexts(".bit.lit", "", fmt.Sprintf("%024b", 9112))
	// A MAC-DATA has its address after 6 bits (392-2 table 21.51). The click opens its layer.
	b.click(`.bit[data-from="20"]`, "")
	b.expectTexts(selectedField+":nth-child(-n+2)", "=", "SSI=1099")
	b.expectTexts(".bit.lit", "", fmt.Sprintf("%024b", 1099))
	b.expectValue(`document.querySelector('#tree [aria-selected="true"]').checkVisibility()`, "true")
	b.press(kb.ArrowLeft)
	b.expectTexts(selectedField+":first-child", "", "Address type")

	b.click("#search", "")
	b.press(kb.Escape + "call 1") // must not match the three releases with cause 1
	b.expectTexts(listedFrames, " ", "")
	b.press(kb.Escape + "frame 13")
	b.expectTexts(listedFrames, " ", "13")
	b.press(kb.Escape + "call 7" + kb.Enter + kb.End + kb.ArrowUp)
	b.expectTexts(listedFrames, " ", "10 13 14 16")
	b.expectTexts(selectedFrame, "", "14")
	b.press(kb.Tab + kb.Home + kb.ArrowLeft + kb.ArrowDown)
	b.expectTexts(selectedField+":first-child", "", "BL-UDATA")

	const hasWhiteBackground = `getComputedStyle(document.querySelector("#verdict")).backgroundColor == "rgb(255, 255, 255)"`
	b.expectValue(hasWhiteBackground, "true")
	b.click("#theme", "")
	b.expectValue(hasWhiteBackground, "false")
	if _, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: "print"}); err != nil {
		t.Fatal(err)
	}
	b.expectValue(`dispatchEvent(new Event("beforeprint"))`, "true")
	b.expectValue(hasWhiteBackground, "true")
	b.expectTexts("#printed .pdu > :nth-child(2)", " ", "10 13 14 16")
}

func TestReportOnAPhone(t *testing.T) {
	dir, run := shellWithSamples(t)
	run("ppcdump report samples/timeslots.pcap samples/violations.pcap samples/queued.pcap --forbid 'frame > 140' -o r.html")
	b := openReport(t, filepath.Join(dir, "r.html"))
	b.expectValue(`[...document.querySelectorAll("#findings *, #emergencies *, #timeline div")].some(e => getComputedStyle(e).overflowY != "visible")`, "false")
	b.click(".hold .no-channel", "call 8")
	b.expectTexts("#chip", "", "Call 8 (priority 15, emergency)")

	b.do(chromedp.EmulateViewport(390, 700))
	b.expectValue("(scrollTo(0, 0), document.documentElement.scrollWidth)", "390")
	b.expectValue(`document.querySelector("#emergencies tbody tr").getBoundingClientRect().bottom < 700`, "true")
	b.expectValue(`[...document.querySelectorAll("#timeline text")].filter(e => e.getBoundingClientRect().right > 390).length`, "0")
	b.expectValue(`[...document.querySelectorAll("#timeline .no-channel")].some(e => e.getBoundingClientRect().width > 0)`, "true")
	b.expectValue(`(() => {
		const split = [], range = new Range(), walker = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT);
		while (walker.nextNode()) for (const word of walker.currentNode.data.matchAll(/[\w-]+/g)) {
			range.setStart(walker.currentNode, word.index);
			range.setEnd(walker.currentNode, word.index + word[0].length);
			if (new Set([...range.getClientRects()].map(box => box.top)).size > 1) split.push(word[0]);
		}
		return split })()`, "")
}

func TestReportEscapesMarkup(t *testing.T) {
	const markup = `</script><!--<img src=x onerror=document.title=1><b>&amp;`
	dir, run := shellWithSamples(t)
	record := `{"mac":{"ssi":5},"cmce":{"pdu":"D-SDS-DATA","calling_party_ssi":7},` +
		`"sds":{"pdu":"SDS-TRANSFER","message_reference":9,"text_coding_scheme":1,"text":"` + markup + `"}}`
	if err := os.WriteFile(filepath.Join(dir, "sds.jsonl"), []byte(record), 0o644); err != nil {
		t.Fatal(err)
	}
	run(`ppcdump encode sds.jsonl -w '<i>.pcap' && ppcdump report '<i>.pcap' '<u>.pcap' --forbid 'sds.text contains "<b>"' > r.html`)
	b := openReport(t, filepath.Join(dir, "r.html"))
	b.expectValue(`document.querySelectorAll("img, b, i, u").length`, "0")
	b.expectValue("document.title", "FAIL: <i>.pcap, <u>.pcap · ppcdump")
	for _, place := range []string{"#rows", "#origin", "#tree"} {
		b.expectValue(fmt.Sprintf("document.querySelector(%q).textContent.includes(%q)", place, markup), "true")
	}
	b.expectValue(`["<b>", "<u>.pcap"].every(text => document.querySelector("#findings").textContent.includes(text))`, "true")
}

// An emergency call is refused in the middle of far more PDUs than a report holds.
func TestReportIsBounded(t *testing.T) {
	const total, refusal = 4 * output.ReportPDUs, 2 * output.ReportPDUs
	var records strings.Builder
	for frame := 1; frame <= total; frame++ {
		pdu := `"pdu":"D-STATUS","calling_party_ssi":2,"pre_coded_status":40000`
		switch frame {
		case refusal - 1:
			pdu = `"pdu":"U-SETUP","area_selection":0,"hook":0,"duplex":0,"circuit_mode_type":0,"encryption_flag":0,"communication_type":1,` +
				`"speech_service":0,"request_to_transmit":0,"call_priority":15,"clir_control":0,"called_party_ssi":9`
		case refusal:
			pdu = `"pdu":"D-RELEASE","call_identifier":0,"disconnect_cause":5`
		}
		fmt.Fprintf(&records, `{"time":%q,"mac":{"ssi":1},"cmce":{%s}}`+"\n", time.UnixMilli(1.8e12+100*int64(frame)).UTC().Format(time.RFC3339Nano), pdu)
	}
	dir, run := shellWithSamples(t)
	if err := os.WriteFile(filepath.Join(dir, "long.jsonl"), []byte(records.String()), 0o644); err != nil {
		t.Fatal(err)
	}
	run("ppcdump encode long.jsonl -w - | ppcdump report -o r.html")
	path := filepath.Join(dir, "r.html")
	page := readFile(t, path)
	if n := strings.Count(page, `"summary":`); n != output.ReportPDUs || !strings.Contains(page, fmt.Sprintf("Left out: %d PDUs.", total-n)) {
		t.Errorf("the page has %d PDUs, or does not count the others", n)
	}
	b := openReport(t, path)
	b.expectValue(`document.querySelectorAll("#rows .pdu").length < 100`, "true")
	b.click("#emergencies tbody", "refused")
	b.expectTexts(listedFrames, " ", fmt.Sprint(refusal-1, refusal))
	b.press(kb.Escape + kb.Home + kb.ArrowDown)
	b.expectTexts(selectedFrame, "", "2")
}
