//! What spm does with two sexes that an analyst would not expect, and how much it matters.

use super::data::{Data, Sex};
use crate::import::assessment::tier3::{Output, Recruits};
use crate::import::digits::{all_same, within};

/// With no more replicates than this, spm gives every year the mean recruits.
const FEW_REPLICATES: usize = 5;

/// How many of the youngest ages, which fishing has touched least, are traced back to recruits.
const YOUNG_AGES: usize = 8;

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The inverse Gaussian has CV² = A/H − 1, for the arithmetic and harmonic means A and H. With two
/// sexes spm doubles A, to add the males, and leaves H as it is.
pub fn recruits(data: &Data, replicates: usize) -> Recruits {
    let inverses: Vec<f64> = data.recruits.iter().map(|count| count.recip()).collect();
    let ratio = (mean(&data.recruits) * mean(&inverses)).max(1.0);

    let as_computed = if replicates <= FEW_REPLICATES {
        1.0
    } else {
        ratio * data.sexes.len() as f64
    };
    Recruits {
        cv: (ratio - 1.0).sqrt(),
        cv_as_computed: (as_computed - 1.0).sqrt(),
        doubled: data.sexes.len() == 2 && lists_both_sexes(data),
    }
}

/// Whether the last three recruitments are each twice the females of a run of year classes. The
/// list often leaves the newest classes out, so the run may start at any young age.
fn lists_both_sexes(data: &Data) -> bool {
    let Some(latest) = data.recruits.last_chunk::<3>() else {
        return false;
    };

    implied_females(data).windows(3).any(|classes| {
        let mut pairs = latest.iter().rev().zip(classes);
        pairs.all(|(&listed, &females)| within(listed, 2.0 * females, 0.03))
    })
}

/// The female recruits that the numbers at age come of at the recent F, newest first.
fn implied_females(data: &Data) -> Vec<f64> {
    let females = &data.sexes[0];
    let before_plus_group = females.numbers.len() - 1;
    let mut mortality = 0.0_f64;
    let mut recruits = Vec::new();

    for age in 0..before_plus_group.min(YOUNG_AGES) {
        recruits.push(females.numbers[age] * mortality.exp());
        mortality += females.natural_mortality[age];
        mortality += data.recent_f * data.joint_selectivity(females, age);
    }
    recruits
}

pub fn note_on_recruits(data: &Data, recruits: &Recruits) -> Option<String> {
    if recruits.doubled {
        let note = "THE RECRUITS ARE DOUBLED. spm takes the listed recruits for females and adds \
                    as many males, but the numbers at age show that they are of both sexes. So \
                    B100%, B40%, B35% and future recruits are twice the assessment's, in spm and \
                    here. Halve the list to mend both.";
        return Some(note.to_owned());
    }

    let ratio = mean(&data.recruits) / mean(&implied_females(data));
    (data.sexes.len() == 2 && ratio.is_finite()).then(|| {
        format!(
            "spm takes the listed recruits for females, and adds as many males. Their mean is \
             {ratio:.1} times that of the females in the youngest year classes. If they are of \
             both sexes, B100%, B40%, B35% and future recruits are twice what they should be."
        )
    })
}

/// In equilibrium spm lets males die of the females' F. Where that differs from their own, its
/// catch and biomass are taken out of the checks, and the note gives the size of the error.
pub fn drop_wrong_equilibria(data: &Data, output: &mut Output) -> Option<String> {
    let [females, males] = data.sexes.as_slice() else {
        return None;
    };
    if all_same(&females.selectivity.concat(), &males.selectivity.concat()) {
        return None;
    }

    for proxy in [&mut output.abc, &mut output.ofl] {
        (proxy.catch, proxy.biomass) = (None, None);
    }

    let f = output.abc.f;
    let of_females = yield_per_recruit(data, females, females, f);
    let exact = of_females + yield_per_recruit(data, males, males, f);
    let as_computed = of_females + yield_per_recruit(data, males, females, f);

    let error = 100.0 * (as_computed / exact - 1.0);
    error.is_finite().then(|| {
        format!(
            "spm's equilibrium catch and biomass are not checked, since it lets males die of the \
             females' F there. That changes its catch at the ABC's SPR by {error:+.2}%. Its F, SSB \
             and projections do not depend on this."
        )
    })
}

/// By Baranov's equation, for fish of `sex` that die of the F at age of `dying_as`.
fn yield_per_recruit(data: &Data, sex: &Sex, dying_as: &Sex, f: f64) -> f64 {
    let ages = sex.numbers.len();
    let mut alive = 1.0;
    let mut caught = 0.0;

    for age in 0..ages {
        let z = sex.natural_mortality[age] + f * data.joint_selectivity(dying_as, age);
        let survival = if age + 1 < ages { (-z).exp() } else { 0.0 };
        let mean_alive = if z > 0.0 {
            alive * (1.0 - survival) / z
        } else {
            alive
        };

        for (fishery, share) in data.f_shares.iter().enumerate() {
            let rate = f * share * sex.selectivity[fishery][age];
            caught += rate * mean_alive * sex.catch_weight[fishery][age];
        }
        alive *= survival;
    }
    caught
}
