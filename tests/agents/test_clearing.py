import numpy as np
import pandapower as pp
import pandapower.networks
import pytest
from hypothesis import given
from hypothesis import strategies as st

from agents.market.clearing import clear
from agents.market.dispatch import HeldRegulation, dispatch
from agents.market.nodal.bids import Curve, awarded_mw, day_ahead_bids
from agents.market.nodal.clearing import Bids, Clearing, ClearingConfig, InfeasibleError
from agents.market.nodal.diagnosis import infeasibility_reason
from agents.market.nodal.layout import ENERGY_BLOCKS, FIRM
from agents.market.nodal.payments import energy_payments
from agents.market.rules.config import RulesConfig
from agents.messages import RealTimeOffer
from agents.trading.offers import OfferConfig, make_offers
from cosim.errors import InputError
from grid.system.transmission import TransmissionConfig
from grid.system.transmission_loader import transmission

ENERGY_ONLY = ClearingConfig(regulation_share=0)


@pytest.fixture(scope="module")
def system_of(tmp_path_factory):
    def system_of(net, **keys):
        pp.to_json(net, path := str(tmp_path_factory.mktemp("net") / "net.json"))
        return transmission(TransmissionConfig(path, **{"bus": "0", **keys}))

    return system_of


def triangle():
    """Equal lines. A sells at 10 and B at 30, C has the load, and A to C carries 80 MW at most."""
    net = pp.create_empty_network()
    a, b, c = pp.create_buses(net, 3, 100, name=["A", "B", "C"])
    for ends, limit_mw in (((a, b), 999), ((b, c), 999), ((a, c), 80)):
        current_ka = limit_mw / 100 / 3**0.5
        pp.create_line_from_parameters(net, *ends, 1, 0, 10, 0, current_ka, max_loading_percent=100)
    pp.create_ext_grid(net, a, min_p_mw=0, max_p_mw=200)
    pp.create_gen(net, b, 0, min_p_mw=0, max_p_mw=200, controllable=True)
    pp.create_load(net, c, 150)
    pp.create_poly_cost(net, 0, "ext_grid", 10)
    pp.create_poly_cost(net, 0, "gen", 30)
    return net


@pytest.fixture(scope="module")
def three(system_of):
    return system_of(triangle(), ramp_per_min=0.05)


def once(system, load_mw=None, config=ENERGY_ONLY, bids=None):
    load_mw = np.array([load_mw or system.load_mw.sum()])
    return Clearing(system, config, 1, 60).clear(load_mw, bids or Bids.none(1), None)


def test_three_buses_worked_out_on_paper(three):
    # 2/3 of A's power and 1/3 of B's take the weak line, so A gives 90 MW and B 60. One more MW
    # at C takes 2 from B and 1 less from A, and one more of line moves 3 from B to A.
    cleared = once(three)
    assert cleared.generator_mw[0] == pytest.approx([90, 60])
    assert cleared.flow_mw[0] == pytest.approx([10, 70, 80])
    assert cleared.price[0] == pytest.approx([10, 30, 2 * 30 - 10])
    assert cleared.branch_price[0] == pytest.approx([0, 0, 3 * (30 - 10)])
    assert energy_payments(three, cleared.price, cleared)[0] == pytest.approx(
        [-7500, 2700, 0, 4800]
    )


def test_regulation_is_priced_at_its_offer_and_the_energy_that_it_displaces(three):
    # With no congestion A is full and B has 100 MW. Each can give 50 MW, so A must give up 10.
    wide = three._replace(branches=three.branches._replace(limit_mw=np.full(3, np.inf)))
    cleared = once(wide, 300, ClearingConfig(regulation_share=0.2))
    assert cleared.generator_mw[0] == pytest.approx([190, 110])
    assert cleared.regulation_price[0] == pytest.approx([5 + 30 - 10, 5])


def test_load_is_shed_at_the_price_of_scarcity(three):
    cleared = once(three, 300)
    assert (cleared.price[0, 2], cleared.shed_mw[0]) == pytest.approx((9000, 300 - 220))


def test_a_ramp_moves_the_prices_of_both_hours(three):
    slow = three._replace(generators=three.generators._replace(ramp_mw_per_min=np.array([0.5, 9])))
    cleared = Clearing(slow, ENERGY_ONLY, 2, 60).clear(np.array([20.0, 80.0]), Bids.none(2), None)
    assert cleared.generator_mw == pytest.approx(np.array([[20, 0], [50, 30]]))
    # One more MW in the first hour lets A replace one of B's in the second.
    assert cleared.price[:, 0] == pytest.approx([10 - (30 - 10), 30])


def awkward():
    """A phase shifter, a tap, a closed switch, a shunt, fixed power, pieces and a dead line."""
    net = triangle()
    low, joined = pp.create_bus(net, 50, index=40), pp.create_bus(net, 100, index=17)
    pp.create_switch(net, 1, joined, "b")
    taps = {"tap_side": "hv", "tap_neutral": 0, "tap_pos": 2, "tap_step_percent": 2}
    for bus, shift in ((joined, 0), (2, 1.5)):
        pp.create_transformer_from_parameters(
            *(net, bus, low, 60, 100, 50, 0.1, 10, 0, 0, shift),
            **{"max_loading_percent": 100, "tap_changer_type": "Ratio", **taps},
        )
    pp.create_load(net, low, 40, scaling=0.5)
    pp.create_shunt(net, low, 0, p_mw=3)
    pp.create_sgen(net, 2, 7, controllable=False)
    pp.create_sgen(net, low, 5, controllable=True, min_p_mw=0, max_p_mw=30)
    pp.create_pwl_cost(net, 1, "sgen", [[0, 10, 20], [10, 30, 70]])
    pp.create_line_from_parameters(
        net, 0, 2, 1, 0, 1, 0, 1, in_service=False, max_loading_percent=100
    )
    return net


def congested_rts():
    net = pandapower.networks.case24_ieee_rts()
    net.line.max_loading_percent = 60.0
    return net


@pytest.mark.parametrize(
    ("make", "tolerance"),
    [(pandapower.networks.case5, 1e-4), (awkward, 1e-4), (congested_rts, 0.02)],
)
def test_nodal_prices_match_pandapowers_on_a_congested_net(make, tolerance, system_of):
    net = make()
    system = system_of(net, bus="1", cost_step_per_mwh=0.02)
    pp.rundcopp(net)
    theirs = net.res_bus.lam_p.drop(17 if make is awkward else [])
    assert np.ptp(theirs) > 10
    assert once(system).price[0] == pytest.approx(theirs.to_numpy(), abs=tolerance)


def test_a_dc_line_loses_power_whichever_way_it_sends(system_of):
    net = triangle()
    pp.create_dcline(net, 0, 1, -20, 10, 1, 1, 1)
    pp.create_dcline(net, 0, 2, 10, 10, 1, 1, 1)
    assert system_of(net).fixed_mw == pytest.approx([10 - 17, 20, -8])


def test_a_limit_of_nan_does_not_clear_as_the_last_one(three):
    market = Clearing(three, ENERGY_ONLY, 1, 60)
    market.clear(np.array([150.0]), Bids.none(1), None)
    with pytest.raises(ValueError, match="NaN"):
        market.clear(np.array([np.nan]), Bids.none(1), None)


def test_a_solver_that_will_not_start_is_no_infeasible_market(three):
    once(three)  # HiGHS now refuses any other number of threads
    market = Clearing(three, ENERGY_ONLY, 1, 60)
    market._highs.setOptionValue("threads", 999)
    assert market.clear(np.array([150.0]), Bids.none(1), None).shed_mw == [0]


def test_a_bus_goes_by_its_name_first_and_a_doubt_is_noted(system_of):
    net = triangle()
    net.bus.name = [1, 2, 3]
    system = system_of(net, bus="2")
    assert system.plant_bus == 1
    assert "For the bus with the index 2, give system.bus=3." in system.notes[-1]


@pytest.fixture(scope="module")
def rts():
    return transmission(TransmissionConfig(line_share=0.6))


@given(st.floats(900, 3600), st.floats(0, 1500), st.integers(0, 23))
def test_load_pays_the_generators_and_the_rent_of_the_limits(rts, load_mw, wind_mw, bus):
    system, bids = rts._replace(plant_bus=bus), Bids.none(1)
    bids.high_mw[0, FIRM] = wind_mw
    cleared = once(system, load_mw, ClearingConfig(), bids)
    paid, generators, plant, _ = energy_payments(system, cleared.price, cleared)[0]
    rent = abs(cleared.branch_price[0]) @ system.branches.limit_mw
    assert -paid == pytest.approx(generators + plant + rent, abs=0.01)
    assert (abs(cleared.flow_mw[0]) <= system.branches.limit_mw + 1e-6).all()


def flat_market(three, price):
    """One bus, whose prices the plant cannot move."""
    units = three.generators._replace(
        least_mw=np.array([-1e4, 0]),
        most_mw=np.array([1e4, 0]),
        ramp_mw_per_min=np.array([1e4, 0]),
        step_mw=np.array([2e4, 0]),
        step_price=np.array([price, 0]),
    )
    lines = three.branches._replace(limit_mw=np.full(3, np.inf))
    return three._replace(generators=units, branches=lines)


@given(
    st.integers(0, 80).map(lambda n: n + 0.137),  # so that no two choices tie
    st.integers(0, 60).map(lambda n: n + 0.5),
    st.booleans(),
)
def test_a_plant_that_moves_no_price_gets_a_price_takers_awards(three, price, pay, one_product):
    rules, config = RulesConfig(one_product=one_product), ClearingConfig(0.5, pay)
    offers = make_offers(
        np.linspace(8, 45, 99)[None], 50, rules, OfferConfig("performance", expected_deployment=0)
    )
    prices = np.array([[price], [pay], [pay]])
    bids = day_ahead_bids(offers, prices[0], 3.0, rules)
    market = Clearing(flat_market(three, price), config, 1, 60, one_product)
    awards_mw = awarded_mw(market.clear(np.array([150.0]), bids, None).block_mw) / 3
    assert awards_mw == pytest.approx(np.array(clear(offers, prices, rules)[:3]), abs=1e-6)


OFFER = RealTimeOffer(30, 1, (12, -4), (40, 4), 34, -4, -5)


@given(st.sampled_from([-30, 0, 20, 90]), st.floats(0, 40), st.floats(0, 40))
def test_and_a_price_takers_base_point(three, price, up_mw, down_mw):
    curve, config = Curve(OFFER, held := HeldRegulation(up_mw, down_mw), 0.1), ClearingConfig()
    cleared = once(flat_market(three, price), 150, config, curve.bids(3.0, 3.0, config))
    found = curve.dispatched(cleared.block_mw[0, :ENERGY_BLOCKS].sum() / 3, price)
    assert found == dispatch(OFFER, price, held, 0.1)


def test_a_plant_that_sets_the_price_stands_between_two_steps():
    curve = Curve(OFFER, HeldRegulation(0, 0), 0)
    assert curve.dispatched(10, -5)[:3] == (10, -4, True)
    assert curve.dispatched(28, 12)[:3] == pytest.approx((28, -2, False))


@pytest.mark.parametrize(
    ("units", "keys", "loads_mw", "named"),
    [
        ({}, {"regulation_share": 0.9, "shortage_per_mw_h": None}, [150], "regulation"),
        (
            {"ramp_mw_per_min": np.array([0.1, 0.1])},
            {"scarcity_per_mwh": None},
            [100, 20],
            "ramp limits",
        ),
        (
            {},
            {"scarcity_per_mwh": None},
            [300],
            "tightest is A to C, of 80 MW",
        ),
        ({"least_mw": np.array([40, 40])}, {}, [50], "minimum outputs add up to 80 MW"),
        ({}, {"scarcity_per_mwh": None}, [500], "balance of power"),
    ],
)
def test_an_infeasible_market_names_its_constraint(three, units, keys, loads_mw, named):
    system = three._replace(generators=three.generators._replace(**units))
    terms = np.array(loads_mw, float), Bids.none(len(loads_mw)), None
    market = Clearing(system, ClearingConfig(**keys), len(loads_mw), 60)
    with pytest.raises(InfeasibleError):
        market.clear(*terms)
    assert named in infeasibility_reason(market)
    eased = Clearing(system, ClearingConfig(surplus_per_mwh=-250), len(loads_mw), 60).clear(*terms)
    assert eased.served_mw.sum(axis=1) == pytest.approx(eased.generator_mw.sum(axis=1))


@pytest.mark.parametrize(
    ("change", "keys", "message"),
    [
        (lambda net: net.poly_cost.drop([0, 1], inplace=True), {}, "has no costs"),
        (lambda net: net.load.drop(0, inplace=True), {}, "has no load"),
        (lambda net: net.poly_cost.__setitem__("cp2_eur_per_mw2", -1.0), {}, "falls as its output"),
        (lambda net: net.line.__setitem__("x_ohm_per_km", 0.0), {}, "A to B has no reactance"),
        (lambda _: None, {"bus": "D"}, "system.bus=D is no live bus"),
        (lambda _: None, {"bus": None}, "system.bus=NAME. Choose from: A, B, C"),
    ],
)
def test_a_net_on_which_no_market_can_clear_is_refused(change, keys, message, system_of):
    change(net := triangle())
    with pytest.raises(InputError, match=message):
        system_of(net, **keys)


def test_an_empty_file_is_not_taken_for_the_test_system(tmp_path):
    (path := tmp_path / "net.json").touch()
    with pytest.raises(InputError, match="is no pandapower net"):
        transmission(TransmissionConfig(str(path), bus="3"))
