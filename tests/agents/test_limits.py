"""Whatever clears of an offer that has been cut to the connection's limits fits within them."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from agents.market.clearing import clear, no_offers
from agents.market.dispatch import HeldRegulation, dispatch
from agents.market.limits import Limits, fitted_offers, fitted_real_time
from agents.market.rules.config import RulesConfig
from agents.messages import RealTimeOffer

LIMIT_MW = st.floats(0, 80) | st.just(np.inf)


@given(
    arrays(float, (6, 4), elements=st.floats(0, 60)),
    arrays(float, (3, 4), elements=st.floats(-50, 50)),
    st.builds(Limits, LIMIT_MW, LIMIT_MW),
    st.booleans(),
    st.booleans(),
)
def test_awards_fit_the_limits_at_any_prices(sizes_mw, prices, limits, one_product, is_sure):
    firm_mw, regulation_mw, extra_mw, *scheduled_mw = sizes_mw
    scheduled_mw[0] = scheduled_mw[0] - 30
    scheduled_mw[2] = scheduled_mw[1] if one_product else scheduled_mw[2]
    offers = no_offers(4)._replace(
        firm_mw=firm_mw,
        regulation_mw=np.minimum(regulation_mw, firm_mw),
        extra_mw=extra_mw,
        scheduled_mw=np.array(scheduled_mw),
    )
    fitted = fitted_offers(offers, limits, one_product, is_sure)
    for cleared in [1] if is_sure else [0, 1]:
        taken = fitted._replace(scheduled_mw=fitted.scheduled_mw * [[cleared], [1], [1]])
        awards = clear(taken, prices, RulesConfig(one_product=one_product))
        assert (awards.energy_mw + awards.up_mw <= limits.export_mw + 1e-9).all()
        assert (awards.energy_mw - awards.down_mw >= -limits.import_mw - 1e-9).all()
        assert min(awards.up_mw.min(), awards.down_mw.min()) >= 0
        assert not one_product or np.allclose(awards.up_mw, awards.down_mw)


def test_an_offer_that_fits_is_not_cut():
    offers = no_offers(1)._replace(
        firm_mw=np.array([20.0]), extra_mw=np.array([10.0]), scheduled_mw=np.array([[-5], [8], [2]])
    )
    fitted = fitted_offers(offers, Limits(33, 7), one_product=False)
    assert (fitted.firm_mw, fitted.extra_mw) == (20, 10)
    assert fitted.scheduled_mw.ravel().tolist() == [-5, 8, 2]


@given(st.floats(0, 90), st.floats(-99, 99), st.floats(0, 30), st.floats(0, 30), LIMIT_MW, LIMIT_MW)
def test_a_base_point_leaves_its_awards_room_within_the_limits(
    wind_mw, price, up_mw, down_mw, export_mw, import_mw
):
    offer = RealTimeOffer(wind_mw, 0.0, (10, -40), (40, 40), wind_mw + 40, -40.0, 0.0)
    fitted = fitted_real_time(offer, export_mw, import_mw)
    base_mw, _, _, backed_share = dispatch(fitted, price, HeldRegulation(up_mw, down_mw))
    assert -import_mw - 1e-9 <= base_mw <= export_mw + 1e-9
    if backed_share == 1:
        assert -import_mw + down_mw - 1e-6 <= base_mw <= export_mw - up_mw + 1e-6
