//! The curve −x² + y² = 1 + d·x²y², which is birationally equivalent to Curve25519
//! (RFC 7748, section 4.1). Its addition law has no exceptions.

use super::field::Element;

/// −121665 / 121666.
const D: Element =
    Element([0x75eb4dca135978a3, 0x00700a4d4141d8ab, 0x8cc740797779e898, 0x52036cee2b6ffe73]);

/// 1 / 2.
const HALF: Element =
    Element([0xfffffffffffffff7, 0xffffffffffffffff, 0xffffffffffffffff, 0x3fffffffffffffff]);

const BASE_X: Element =
    Element([0xc9562d608f25d51a, 0x692cc7609525a7b2, 0xc0a4e231fdd6dc5c, 0x216936d3cd6e53fe]);

/// 4 / 5, which gives u = 9.
const BASE_Y: Element =
    Element([0x6666666666666658, 0x6666666666666666, 0x6666666666666666, 0x6666666666666666]);

/// The point `(x / z, y / z)`, where `t = xy / z`. All four are tight.
#[derive(Clone, Copy)]
pub(super) struct Point {
    x: Element,
    y: Element,
    pub(super) z: Element,
    t: Element,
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

    pub(super) const BASE: Self =
        Self { x: BASE_X, y: BASE_Y, z: Element::ONE, t: BASE_X.mul(BASE_Y) };

    /// Returns the point as an addend, given `1 / z`.
    pub(super) const fn to_addend(self, z_inverse: Element) -> Addend {
        let scale = z_inverse.mul(HALF);
        Addend {
            sum: self.y.add(self.x).mul(scale),
            difference: self.y.sub(self.x).mul(scale),
            product: self.t.mul(D).mul(z_inverse),
        }
    }

    /// Returns the sum with an addend, whose `product` need not be tight.
    #[inline(always)]
    pub(super) const fn add_addend(self, b: Addend) -> Self {
        let minus = self.y.sub(self.x).mul(b.difference);
        let plus = self.y.add(self.x).mul(b.sum);
        let c = self.t.mul(b.product);
        Self::from_fractions(plus.sub(minus), self.z.add(c), plus.add(minus), self.z.sub(c))
    }

    /// Returns the sum with any point. Only the table is built with this.
    pub(super) const fn add(self, b: Self) -> Self {
        let (z, c) = (self.z.mul(b.z), self.t.mul(b.t).mul(D));
        let x = self.x.mul(b.y).add(self.y.mul(b.x));
        let y = self.y.mul(b.y).add(self.x.mul(b.x));
        Self::from_fractions(x, z.add(c), y, z.sub(c))
    }

    #[inline(always)]
    pub(super) const fn double(self) -> Self {
        let (xx, yy, zz) = (self.x.square(), self.y.square(), self.z.square());
        let x = self.x.add(self.x).mul(self.y);
        let y_below = zz.mul_small_add(2, xx).sub(yy);
        Self::from_fractions(x, yy.sub(xx), yy.add(xx), y_below)
    }

    /// Returns the point `(x / x_below, y / y_below)`.
    #[inline(always)]
    const fn from_fractions(x: Element, x_below: Element, y: Element, y_below: Element) -> Self {
        Self { x: x.mul(y_below), y: y.mul(x_below), z: x_below.mul(y_below), t: x.mul(y) }
    }

    /// Returns the u-coordinate on Curve25519, `(1 + y) / (1 − y)`, tight.
    #[inline(always)]
    pub(super) const fn u(self) -> Element {
        self.z.add(self.y).mul(self.z.sub(self.y).invert())
    }
}
