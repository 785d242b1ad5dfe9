//! The curve −x² + y² = 1 + d·x²y² with d = −121665 / 121666, which is birationally equivalent to
//! Curve25519 (RFC 7748, section 4.1). Its addition law has no exceptions.

use super::field::Element;

/// 1 / 2.
const HALF: Element =
    Element([0xfffffffffffffff7, 0xffffffffffffffff, 0xffffffffffffffff, 0x3fffffffffffffff]);

/// The point `(x / z, y / z)`, where `t = xy / z`. All four are tight.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) x: Element,
    pub(super) y: Element,
    pub(super) z: Element,
    pub(super) t: Element,
}

/// The point `(x, y)`, ready to be added: `(y + x) / 2`, `(y − x) / 2` and `d·xy`, all tight.
#[derive(Clone, Copy)]
pub(super) struct Addend {
    pub(super) sum: Element,
    pub(super) difference: Element,
    pub(super) product: Element,
}

impl Addend {
    /// The point `(0, 1)`.
    pub(super) const NEUTRAL: Self = Self { sum: HALF, difference: HALF, product: Element::ZERO };
}

impl Point {
    pub(super) const NEUTRAL: Self =
        Self { x: Element::ZERO, y: Element::ONE, z: Element::ONE, t: Element::ZERO };

    /// Returns the sum with an addend, whose `product` need not be tight.
    #[inline(always)]
    pub(super) fn add(self, b: Addend) -> Self {
        let minus = self.y.sub(self.x).mul(b.difference);
        let plus = self.y.add(self.x).mul(b.sum);
        let c = self.t.mul(b.product);
        // The sum is (x / x_below, y / y_below).
        let (x, x_below, y, y_below) =
            (plus.sub(minus), self.z.add(c), plus.add(minus), self.z.sub(c));
        Self { x: x.mul(y_below), y: y.mul(x_below), z: x_below.mul(y_below), t: x.mul(y) }
    }
}
