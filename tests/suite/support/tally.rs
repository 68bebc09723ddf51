//! How well the estimates of a sweep told right answers from wrong ones.

/// No answer that is further off may be a success, and none that is nearer than the second an error.
const WRONG: f64 = 0.05;
const ACCURATE: f64 = 0.01;

#[derive(Default)]
pub struct Tally {
    cases: usize,
    wrong: usize,
    accurate: usize,
    wrong_successes: Vec<String>,
    false_alarms: Vec<String>,
    /// Each estimate over its error.
    ratios: Vec<f64>,
}

/// The seeds of a sweep. `NLPML_SWEEP` sets another count.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..std::env::var("NLPML_SWEEP").map_or(count, |count| count.parse().unwrap())
}

/// Random numbers that are even in their logarithm.
pub fn between(random: &mut fastrand::Rng, low: f64, high: f64) -> f64 {
    low * (high / low).powf(random.f64())
}

/// The value that this `share` of the `values` lie below.
pub fn quantile(values: &mut [f64], share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(share * (values.len() - 1) as f64).round() as usize]
}

impl Tally {
    /// For the `estimate` of a problem with the default accuracy.
    pub fn add(&mut self, seed: u64, error: f64, estimate: f64) {
        assert!(error.is_finite(), "seed {seed}");
        self.cases += 1;
        self.wrong += usize::from(error > WRONG);
        self.accurate += usize::from(error < ACCURATE);
        let told = format!("seed {seed}: {error:.1e} was estimated as {estimate:.1e}");
        // An error that is as large as the field, or at the exact solver's own, says nothing of the ratio.
        if (1e-6..0.5).contains(&error) {
            self.ratios.push(estimate / error);
            if estimate < 0.5 * error {
                println!("{told}");
            }
        }
        if error > WRONG && estimate <= WRONG {
            self.wrong_successes.push(told);
        } else if error < ACCURATE && estimate > WRONG {
            self.false_alarms.push(told);
        }
    }

    /// For an input that does not tell the true body, whose error may be small by luck.
    pub fn add_uncertain(&mut self, seed: u64, error: f64, estimate: f64) {
        if error > WRONG {
            self.add(seed, error, estimate);
        }
    }

    /// No wrong answer is a success, and there were enough wrong and accurate ones. It gives the least
    /// and the median of the estimates over their errors.
    #[track_caller]
    fn assert_safe(&mut self) -> [f64; 2] {
        let [lowest, median, high] = [0.0, 0.5, 0.9].map(|share| quantile(&mut self.ratios, share));
        let (cases, wrong, accurate) = (self.cases, self.wrong, self.accurate);
        println!(
            "of {cases}, {wrong} above 5% and {accurate} below 1%, with {} false alarms; estimates over \
             errors: at least {lowest:.2}, median {median:.1}, 90% below {high:.1}",
            self.false_alarms.len()
        );
        assert_eq!(self.wrong_successes, [""; 0]);
        assert!(wrong > cases / 25 && accurate > cases / 10);
        [lowest, median]
    }

    /// Nor is any accurate answer an error. No estimate is under half its error, and most are near it.
    #[track_caller]
    pub fn assert_honest(&mut self) {
        let [lowest, median] = self.assert_safe();
        assert_eq!(self.false_alarms, [""; 0]);
        assert!(lowest >= 0.5 && median < 3.0);
    }

    /// For arrays whose cells an interface cuts. The errors are against the true body, of which the
    /// library knows only the cells, so the estimates scatter more.
    #[track_caller]
    pub fn assert_honest_on_arrays(&mut self) {
        let [lowest, median] = self.assert_safe();
        assert!(
            self.false_alarms.len() <= self.accurate / 25,
            "{:#?}",
            self.false_alarms
        );
        assert!(lowest >= 0.25 && median < 5.0);
    }
}
