//! Criterion's settings for all benchmarks: short runs, because there are many.

use std::time::Duration;

use criterion::Criterion;

/// Measures each case for about so many seconds, unless the command line says otherwise.
pub(crate) fn criterion(seconds: u64) -> Criterion {
    Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(seconds))
        .configure_from_args()
}
