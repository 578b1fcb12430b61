package logs

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func stamped(stamps ...string) string {
	var text string
	for _, stamp := range stamps {
		text += strings.Replace(stamp, "…", submitLine, 1) + "\n"
	}
	return text
}

// logTimes gives the first time as it is known, and the time from there to the last.
func logTimes() map[string]string {
	return map[string]string{
		stamped("Jan 05 09:30:00 lab bs[42]: …", "Jan 05 09:30:13 lab bs[42]: …"):                                         "09:30:00 13s",
		stamped("Dec 31 23:59:58 lab bs: …", "Jan  2 00:00:01 lab bs: …"):                                                 "23:59:58 24h0m3s",
		stamped("Feb 28 12:00:00 lab bs: …", "Feb 29 12:00:00 …", "Mar 01 12:00:00 …"):                                    "12:00:00 48h0m0s",
		stamped("Okt 05 23:59:59 lab bs: …", "Okt 06 00:00:01 lab bs: …"):                                                 "23:59:59 2s",
		stamped("23:59:59.900 …", "00:00:00.150 …"):                                                                       "23:59:59.9 250ms",
		stamped("9:12:00:04.100 …", "10:12:00:04.200 …", "bs.log:123:12:00:05.100 …"):                                     "12:00:04.1 1s",
		stamped("[ 1234.567890] lab bs[42]: …", "[ 1247.567890] lab bs[42]: …"):                                           "00:20:34.567 13s",
		stamped("7:[86399.500000] …", "12:[259200.000000 <    0.000123 >] …"):                                             "23:59:59.5 48h0m0.5s",
		stamped("[ 1234.567890] lab bs: 09:30:00.250 …"):                                                                  "09:30:00.25 0s",
		stamped("[1767605400.250000] …"):                                                                                  "2026-01-05T09:30:00.25Z 0s",
		stamped("20260301T120000 …", "20260302T120001.5 …"):                                                               "12:00:00 24h0m1.5s",
		stamped("20260301T120000Z …", "[20260301T130002+0100] …"):                                                         "2026-03-01T12:00:00Z 2s",
		stamped("20260301T120000+01:00 bs: 11:00:00.250 …"):                                                               "2026-03-01T11:00:00.25Z 0s",
		stamped("20260301T120000Z.log:09:30:00.250 …"):                                                                    "09:30:00.25 0s",
		lines(journalBytes(submitLine)):                                                                                   "2026-01-05T09:30:00.25Z 0s",
		strings.NewReplacer("<", `\u003c`, ">", `\u003e`).Replace(stamped(`{"log":"…\n","time":"2026-01-05T09:30:00Z"}`)): "2026-01-05T09:30:00Z 0s",
		stamped("08:00:00.000 …", "21:00:00.000 …"):                                                                       "08:00:00 13h0m0s",
		stamped("2026-01-05 09:30:00,5 …", "2026-02-05 09:30:00,5 …"):                                                     "09:30:00.5 744h0m0s",
		stamped("2026-01-05T09:30:00+0100 lab bs: …", "2026-01-05T09:30:02+01:00 …"):                                      "2026-01-05T08:30:00Z 2s",
		stamped("2026-01-05T09:30:00.123456789Z …"):                                                                       "2026-01-05T09:30:00.123456789Z 0s",
		stamped("Mon 2026-01-05 09:30:00 UTC lab bs: …"):                                                                  "2026-01-05T09:30:00Z 0s",
		stamped("Mon 2026-01-05 09:30:00 CET lab bs: …"):                                                                  "2026-01-05T08:30:00Z 0s",
		stamped("Sun 2026-03-29 01:59:59 CET lab bs: …", "Sun 2026-03-29 03:00:01 CEST lab bs: …"):                        "2026-03-29T00:59:59Z 2s",
		stamped("Mon 2026-01-05 09:30:00 -03 lab bs: …"):                                                                  "2026-01-05T12:30:00Z 0s",
		stamped("Mon 2026-01-05 09:30:00 NST lab bs: …"):                                                                  "2026-01-05T13:00:00Z 0s",
		stamped("Mon 2026-01-05 09:30:00 IST lab bs: …"):                                                                  "09:30:00 0s",
		stamped("Jan 05 09:30:00 bs: 0/15/03/1 …", "Jan 05 09:30:01 bs: 0/15/06/1 …"):                                     "09:30:00 170ms",
		stamped("Jan 05 09:30:00 bs: 0/15/03/1 …", "Jan 05 09:30:01 bs: 0/15/06/1 …", "Jan 05 09:30:01 bs: …"):            "09:30:00 170ms",
		stamped("1767605400.250000 lab bs: …"):                                                                            "2026-01-05T09:30:00.25Z 0s",
		stamped(`{"log":"…\n","time":"2026-01-05T09:30:00.5Z"}`):                                                          "2026-01-05T09:30:00.5Z 0s",
		stamped(`{"MESSAGE":"…","__REALTIME_TIMESTAMP":"1767605400250000"}`):                                              "2026-01-05T09:30:00.25Z 0s",
		stamped("2026-01-05T09:30:00-05:00 lab bs: 14:29:59.990 …"):                                                       "2026-01-05T14:29:59.99Z 0s",
		stamped("Jan 05 09:30:00 bs: 0/01/01/1 …", "Jan 05 09:30:01 bs: 0/02/07/1 …"):                                     "09:30:00 1.36s",
		stamped("Jan 05 09:30:00 bs: 9/01/01/1 …", "Jan 05 09:30:20 bs: 0/01/01/1 …"):                                     "09:30:00 20s",
	}
}

func TestTimesOfLogs(t *testing.T) {
	for text, want := range logTimes() {
		blocks := read(strings.NewReader(text)).blocks
		if len(blocks) != strings.Count(text, "\n") {
			t.Fatalf("%d blocks from\n%s", len(blocks), text)
		}
		layout := "15:04:05.999"
		if blocks[0].HasTime {
			layout = time.RFC3339Nano
		}
		got := fmt.Sprint(time.Unix(0, blocks[0].Time).UTC().Format(layout), " ", time.Duration(blocks[len(blocks)-1].Time-blocks[0].Time))
		if got != want || blocks[0].HasTime == blocks[0].HasTimeOfDay {
			t.Errorf("got %s, want %s, from\n%s", got, want, text)
		}
	}
}

func TestANameOrAQuotedNumberIsNoTime(t *testing.T) {
	for _, prefix := range []string{"bs-20260301T120000:", "20260301T120000.log:", "20261301T120000", "took about [1.250000]", "[1234]"} {
		if b := read(strings.NewReader(stamped(prefix + " …"))).blocks[0]; b.HasTime || b.HasTimeOfDay {
			t.Errorf("%s gives the time %d", prefix, b.Time)
		}
	}
}

func TestOtherClocksAndZones(t *testing.T) {
	for prefix, want := range map[string]string{
		"2026-03-01 03:00:04 PM CET bs:": "14:00:04 zoned",
		"2026-03-01 12:00:04 AM":         "00:00:04",
		"03/01/2026 12:00:04.5 PM":       "12:00:04",
		"[01:00:04pm]":                   "13:00:04",
		"Mar 01 03:00:04 pm-1 bs:":       "03:00:04",
		"Mar 01 03:00:04 pmr bs:":        "03:00:04",
		"[2026-03-01 13:00:04 CET]":      "12:00:04 zoned",
		"[2026-03-01 13:00:04 +03]":      "10:00:04 zoned",
		"2026-03-01 13:00:04 UTC+2":      "11:00:04 zoned",
		"2026-03-01 13:00:04 GMT-5:30":   "18:30:04 zoned",
		"2026-03-01 13:00:04 GMT+0100":   "12:00:04 zoned",
		"2026-03-01 13:00:04 -1 bs:":     "13:00:04",
		"2026-03-01 13:00:04 WEST-1 bs:": "13:00:04",
	} {
		b := read(strings.NewReader(stamped(prefix + " …"))).blocks[0]
		got := time.Unix(0, b.Time).UTC().Format(time.TimeOnly)
		if b.HasTime {
			got += " zoned"
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", prefix, got, want)
		}
	}
}

func TestAnAmbiguousZoneIsNamedAndKeepsItsDate(t *testing.T) {
	text := stamped("Sun 2026-03-01 23:59:58 CST bs: …", "Mon 2026-03-02 00:00:00 CST bs: 05:59:59.900 …", "Mon 2026-03-02 00:00:01 CST bs: …")
	got := read(strings.NewReader(text))
	if len(got.remarks) != 1 || !strings.Contains(got.remarks[0], "CST") {
		t.Errorf("got the remarks %q", got.remarks)
	}
	for i, want := range []string{"2026-03-01 23:59:58", "2026-03-01 23:59:59.9", "2026-03-02 00:00:01"} {
		b := got.blocks[i]
		if at := time.Unix(int64(b.Date)*86400, b.Time%int64(24*time.Hour)).UTC(); b.HasTime || at.Format("2006-01-02 15:04:05.999") != want {
			t.Errorf("got %v, want %s with no zone", at, want)
		}
	}
}

func TestARequestTakesItsCountFromTheNextLine(t *testing.T) {
	counted := func(count string) string { return "DEBUG " + count + " [entities/llc] llc.rs:9: <- BlData { ns: 0 }" }
	blocks := read(strings.NewReader(stamped("Jan 05 09:30:00 bs: 0/01/01/1 …") + lines("Jan 05 09:30:09 bs: "+upLine,
		"Jan 05 09:30:09 bs: "+counted("0/10/07/1")) + stamped("Jan 05 09:30:10 bs: 0/10/10/1 …"))).blocks
	if got := time.Duration(blocks[2].Time - blocks[1].Time); got != 170*time.Millisecond {
		t.Errorf("three frames took %v", got)
	}
}

func FuzzLogTimes(f *testing.F) {
	for text := range logTimes() {
		f.Add(strings.ReplaceAll(text, submitLine, "…"))
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, b := range read(strings.NewReader(strings.ReplaceAll(text, "…", submitLine))).blocks {
			if b.HasTime && (b.HasTimeOfDay || b.Time < 0) {
				t.Errorf("got %+v", b.Origin)
			}
		}
	})
}

func TestAChangeOfSummerTimeIsNamed(t *testing.T) {
	for text, want := range map[string]bool{
		stamped("Mar 29 01:59:48 bs: …", "Mar 29 03:00:02 bs: …"):                          true,
		stamped("Oct 25 02:59:40 bs: …", "Oct 25 02:59:48 bs: …", "Oct 25 02:00:02 bs: …"): true,
		stamped("Mar 29 01:59:48 bs: …", "Mar 29 02:00:02 bs: …"):                          false,
		stamped("Mar 29 13:59:48 bs: …", "Mar 29 15:00:02 bs: …"):                          false,
		stamped("Jan 29 01:59:48 bs: …", "Jan 29 03:00:02 bs: …"):                          false,
		stamped("2026-03-29T01:59:48+01:00 …", "2026-03-29T03:00:02+02:00 …"):              false,
	} {
		got := read(strings.NewReader(text))
		named := strings.Contains(fmt.Sprint(got.faults), "summer time")
		if named != want || len(got.blocks) != strings.Count(text, "\n") {
			t.Errorf("named: %v, with %s, from\n%s", named, got, text)
		}
	}
}
