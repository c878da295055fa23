//! The report reader: no text may panic. A form feed parts a `Report.sso` from its `Forecast-report.sso`.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (report, forecast) = text
        .split_once('\x0c')
        .map_or((text, None), |(report, forecast)| (report, Some(forecast)));
    let _ = msy::import_report(report, forecast);
});
