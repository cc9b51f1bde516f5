//! Arithmetic operators and the numeric built-in functions.

use std::f64::consts::FRAC_PI_2;

use super::{Cx, Fault, Value};

const OVERFLOW: Fault = Fault::Invalid("a number in it is too large");
const BY_ZERO: Fault = Fault::Invalid("it divides by zero");
const DOMAIN: Fault = Fault::Invalid("a function in it is given a number outside its domain");

impl Cx<'_> {
    /// `+` of numbers, strings, binaries or aggregates.
    pub fn add(&self, left: Value, right: Value) -> Value {
        if left.is_aggregate() || right.is_aggregate() {
            return self.union(left, right);
        }
        self.numeric(left, right, i64::checked_add, |l, r| l + r)
            .unwrap_or_else(|| self.concatenate(left, right))
    }

    /// `-` of numbers or aggregates.
    pub fn subtract(&self, left: Value, right: Value) -> Value {
        if left.is_aggregate() {
            return self.difference(left, right);
        }
        self.numeric(left, right, i64::checked_sub, |l, r| l - r)
            .unwrap_or(Value::UNSET)
    }

    /// `*` of numbers or aggregates.
    pub fn multiply(&self, left: Value, right: Value) -> Value {
        if left.is_aggregate() && right.is_aggregate() {
            return self.intersection(left, right);
        }
        self.numeric(left, right, i64::checked_mul, |l, r| l * r)
            .unwrap_or(Value::UNSET)
    }

    #[inline]
    fn numeric(
        &self,
        left: Value,
        right: Value,
        integers: impl FnOnce(i64, i64) -> Option<i64>,
        reals: impl FnOnce(f64, f64) -> f64,
    ) -> Option<Value> {
        if let (Some(left), Some(right)) = (left.as_integer(), right.as_integer()) {
            return Some(self.checked(integers(left, right)));
        }
        Some(self.finite(reals(left.as_real()?, right.as_real()?), OVERFLOW))
    }

    #[inline]
    fn checked(&self, result: Option<i64>) -> Value {
        result.map_or_else(|| self.fail(OVERFLOW), Value::integer)
    }

    #[inline]
    fn finite(&self, result: f64, otherwise: Fault) -> Value {
        if result.is_finite() {
            Value::real(result)
        } else {
            self.fail(otherwise)
        }
    }

    /// `/`, whose result is always a real.
    pub fn divide(&self, left: Value, right: Value) -> Value {
        match (left.as_real(), right.as_real()) {
            (Some(_), Some(0.0)) => self.fail(BY_ZERO),
            (Some(left), Some(right)) => self.finite(left / right, OVERFLOW),
            _ => Value::UNSET,
        }
    }

    /// DIV, which leaves a remainder that is not negative.
    pub fn div(&self, left: Value, right: Value) -> Value {
        self.divide_whole(left, right, i64::checked_div_euclid)
    }

    /// MOD, whose result has the sign of the divisor.
    pub fn modulo(&self, left: Value, right: Value) -> Value {
        self.divide_whole(left, right, |left, right| {
            Some(left.checked_rem_euclid(right)? * right.signum())
        })
    }

    fn divide_whole(
        &self,
        left: Value,
        right: Value,
        divide: fn(i64, i64) -> Option<i64>,
    ) -> Value {
        let truncated = |value: Value| value.as_integer().or(value.as_real().map(|r| r as i64));
        let (Some(left), Some(right)) = (truncated(left), truncated(right)) else {
            return Value::UNSET;
        };
        if right == 0 {
            return self.fail(BY_ZERO);
        }
        self.checked(divide(left, right))
    }

    /// `**`.
    pub fn power(&self, base: Value, exponent: Value) -> Value {
        if let (Some(base), Some(exponent @ 0..)) = (base.as_integer(), exponent.as_integer())
            && let Some(power) = u32::try_from(exponent)
                .ok()
                .and_then(|e| base.checked_pow(e))
        {
            return Value::integer(power);
        }
        match (base.as_real(), exponent.as_real()) {
            (Some(base), Some(exponent)) => self.finite(base.powf(exponent), DOMAIN),
            _ => Value::UNSET,
        }
    }

    /// Unary minus.
    pub fn negate(&self, operand: Value) -> Value {
        self.multiply(Value::integer(-1), operand)
    }

    /// ABS.
    pub fn abs(&self, operand: Value) -> Value {
        match operand.as_integer() {
            Some(integer) => self.checked(integer.checked_abs()),
            None => self.real_function(operand, f64::abs),
        }
    }

    /// ODD.
    pub fn odd(&self, operand: Value) -> Value {
        Value::logical(operand.as_whole().map(|integer| integer % 2 != 0))
    }

    /// ATAN of a quotient, between -PI/2 and PI/2.
    pub fn atan(&self, numerator: Value, denominator: Value) -> Value {
        match (numerator.as_real(), denominator.as_real()) {
            (Some(0.0), Some(0.0)) => self.fail(DOMAIN),
            (Some(numerator), Some(0.0)) => Value::real(FRAC_PI_2.copysign(numerator)),
            (Some(numerator), Some(denominator)) => Value::real((numerator / denominator).atan()),
            _ => Value::UNSET,
        }
    }

    /// ACOS.
    pub fn acos(&self, operand: Value) -> Value {
        self.real_function(operand, |cosine| unit_range(cosine).acos())
    }

    /// ASIN.
    pub fn asin(&self, operand: Value) -> Value {
        self.real_function(operand, |sine| unit_range(sine).asin())
    }

    /// COS.
    pub fn cos(&self, operand: Value) -> Value {
        self.real_function(operand, f64::cos)
    }

    /// SIN.
    pub fn sin(&self, operand: Value) -> Value {
        self.real_function(operand, f64::sin)
    }

    /// TAN, which is `?` at odd multiples of PI/2.
    pub fn tan(&self, operand: Value) -> Value {
        match operand.as_real() {
            Some(angle) if angle.cos().abs() > 1e-15 => Value::real(angle.tan()),
            _ => Value::UNSET,
        }
    }

    /// EXP.
    pub fn exp(&self, operand: Value) -> Value {
        self.real_function(operand, f64::exp)
    }

    /// LOG.
    pub fn log(&self, operand: Value) -> Value {
        self.real_function(operand, f64::ln)
    }

    /// LOG2.
    pub fn log2(&self, operand: Value) -> Value {
        self.real_function(operand, f64::log2)
    }

    /// LOG10.
    pub fn log10(&self, operand: Value) -> Value {
        self.real_function(operand, f64::log10)
    }

    /// SQRT.
    pub fn sqrt(&self, operand: Value) -> Value {
        self.real_function(operand, f64::sqrt)
    }

    fn real_function(&self, operand: Value, function: fn(f64) -> f64) -> Value {
        let result = operand.as_real().map(function);
        result.map_or(Value::UNSET, |result| self.finite(result, DOMAIN))
    }
}

/// The product of two unit vectors may pass 1 by rounding alone.
fn unit_range(value: f64) -> f64 {
    if value.abs() < 1.0 + 8.0 * f64::EPSILON {
        value.clamp(-1.0, 1.0)
    } else {
        value
    }
}
