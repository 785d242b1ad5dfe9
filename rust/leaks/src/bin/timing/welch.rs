//! Welch's t-test of whether two classes have one mean.

use crate::measure::Class;

/// The shares of the fastest samples that are tested. The slowest are mostly interruptions.
const PERCENTILES: [usize; 6] = [100, 99, 95, 90, 75, 50];

/// Returns the greatest |t| over the percentiles, for samples in the order of their times.
pub fn greatest_t(sorted: &[(u64, Class)]) -> f64 {
    let up_to = |percentile: usize| {
        // Equal times stay together, since their order tells their class.
        let limit = sorted[(sorted.len() - 1) * percentile / 100].0;
        t(&sorted[..sorted.partition_point(|&(time, _)| time <= limit)]).abs()
    };
    // `max` passes over NaN, which too few samples give, or samples that are all equal.
    PERCENTILES.map(up_to).into_iter().fold(0.0, f64::max)
}

fn t(samples: &[(u64, Class)]) -> f64 {
    let [(fixed, fixed_error), (random, random_error)] =
        [Class::Fixed, Class::Random].map(|class| {
            let times = || samples.iter().filter(|each| each.1 == class).map(|each| each.0 as f64);
            let count = times().count() as f64;
            let mean = times().sum::<f64>() / count;
            let variance = times().map(|time| (time - mean).powi(2)).sum::<f64>() / (count - 1.0);
            (mean, variance / count)
        });
    (fixed - random) / (fixed_error + random_error).sqrt()
}
