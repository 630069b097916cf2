"""The one table of headings: what the heading of a column, or a key, says that it holds.

Words here are compared without case or accents. The words of a phrase are run together. A word may
stand in several rows, for its meaning depends on what a reader is looking for.
"""

from enum import Enum, auto
from functools import cache

from gentsp_tui.model.cities.names import plain


class Sureness(Enum):
    SURE = auto()
    UNLESS_WORDS = auto()
    """The heading means something else over cells that hold no digit."""
    OVER_CLOCKS = auto()
    """The heading counts only over times of day."""
    LIKELY = auto()
    """The heading has other meanings too, so it yields to a sure one."""


SURE, UNLESS_WORDS, OVER_CLOCKS, LIKELY = Sureness

NOT_HELD = ("break", "day", "own depot")
"""The roles that a file may give a stop, and that no route takes into account."""
ASKING = (*NOT_HELD, "closed", "pickup", "shipments", "release", "skills", "vehicle")
"""A heading with a word for one of these asks something of the routes, even if it has no role."""

_HEADINGS = (
    # Where a place is.
    ("lat", SURE, "lat latitude latitud latitudine lattitude breitengrad breedtegraad breddegrad"),
    ("lat", SURE, "breddgrad leveysaste laiuskraad platuma breiddargráða широта enlem 纬度 緯度"),
    ("lat", SURE, "위도 lintang vĩđộ vido latitudo ละติจูด अक्षांश অক্ষাংশ"),
    ("lat", SURE, "خطالعرض عرضجغرافیایی קורוחב"),
    ("lat", LIKELY, "breite breedte bredde szerokość szerokosc šířka šírka širina szélesség"),
    ("lat", LIKELY, "πλάτος"),
    ("lon", SURE, "lon lng long longitude longitud longitudine longtitude längengrad laengengrad"),
    ("lon", SURE, "lengtegraad lengdegrad længdegrad längdgrad pituusaste pikkuskraad ilguma"),
    ("lon", SURE, "lengdargráða долгота довгота boylam 经度 経度 경도 bujur kinhđộ kinhdo"),
    ("lon", SURE, "longitudo longhitud ลองจิจูด देशांतर দ্রাঘিমাংশ"),
    ("lon", SURE, "خطالطول طولجغرافیایی קואורך"),
    ("lon", LIKELY, "länge laenge lengte lengde længde długość délka dĺžka dužina hosszúság μήκος"),
    ("x", SURE, "x xcoord easting rechtswert ostwert posx xpos"),
    ("y", SURE, "y ycoord northing hochwert nordwert posy ypos"),
    ("z", SURE, "z"),
    ("direction", SURE, "east north west south ost nord horizontal vertical across up"),
    ("direction", SURE, "coord coordinate"),
    ("part of degrees", SURE, "m min mins minute minutes s sec secs second seconds"),
    ("part of degrees", SURE, "ns ew hem dir ref"),
    ("town", SURE, "city cities town towns village villages municipality ville villes stadt"),
    ("town", SURE, "städte ort orte ciudad ciudades città comune cidade cidades plaats plaatsen"),
    ("town", LIKELY, "name names place places location locations destination destinations"),
    ("town", LIKELY, "stop stops nom nombre nome"),
    ("area", SURE, "country state region province county land pays país bundesland countrycode"),
    ("street", SURE, "address street adresse straße strasse dirección indirizzo"),
    ("street", SURE, "lieferadresse lieferanschrift anschrift"),
    (
        "house number",
        SURE,
        "housenumber houseno streetnumber streetno hausnummer hausnr huisnummer",
    ),
    ("house number", LIKELY, "no nr number nummer numero"),
    ("postcode", SURE, "postcode postalcode zip zipcode plz postleitzahl npa cp cap"),
    # What a driver needs to know.
    ("phone", SURE, "phone telephone tel mobile telefon téléphone teléfono telefoon handy natel"),
    ("note", SURE, "note notes comment comments remark remarks instructions info bemerkung"),
    ("note", SURE, "bemerkungen notiz hinweis remarque nota notas opmerking"),
    # What a place is called. Names stand in the order in which they are preferred.
    ("name", SURE, "name label title place location site address city town"),
    ("id", SURE, "id no nr num number index idx node nummer numero fid objectid"),
    ("kind", SURE, "type kind role"),
    # The ends of a road, and its cost.
    ("from", SURE, "from origin orig source src start tail input departure von quelle de départ"),
    ("from", SURE, "origine origen origem desde da partenza van fra från od z"),
    ("to", SURE, "to destination dest dst target end head arrival nach bis ziel vers à arrivée"),
    ("to", SURE, "destino hasta para destinazione arrivo naar til till do"),
    ("place", SURE, "city node town place point stop location site vertex station ort stadt"),
    ("place", SURE, "ville id"),
    ("place", LIKELY, "name code zone vid index idx key label data"),
    ("cost", SURE, "cost costs weight kosten coût coste costo custo"),
    ("distance", SURE, "distance dist length km kilometers kilometres miles meters metres"),
    ("distance", SURE, "entfernung strecke distanz distancia distanza afstand avstand odległość"),
    ("time", SURE, "time duration minutes min mins seconds sec secs hours zeit dauer durée temps"),
    ("time", SURE, "tiempo"),
    ("one way", SURE, "oneway directed"),
    ("two way", SURE, "twoway bidirectional undirected bothways"),
    # What is asked at a stop. A column of ranges under `opens` gives both ends.
    ("opens", SURE, "opens opening opensat openfrom opentime openingtime readytime earliest"),
    ("opens", SURE, "earlieststart earliestarrival earliesttime twstart twopen twearly twfrom"),
    ("opens", SURE, "windowstart windowopen windowfrom timewindowstart notbefore öffnet ouverture"),
    ("opens", SURE, "apertura abre openinghours openhours businesshours timewindow timewindows"),
    ("opens", SURE, "deliverywindow timeslot öffnungszeiten zeitfenster horaires horario orario"),
    ("opens", SURE, "openingstijden"),
    ("opens", UNLESS_WORDS, "open ready window"),
    ("opens", OVER_CLOCKS, "from start starttime timefrom begin hours slot von ab"),
    ("closes", SURE, "closes closing closesat closetime closingtime openuntil due duedate duetime"),
    ("closes", SURE, "dueby deadline lateststart latestarrival latesttime twend twclose twlate"),
    ("closes", SURE, "twto windowend windowclose windowto timewindowend notafter schließt"),
    ("closes", SURE, "fermeture cierre cierra chiusura"),
    ("closes", UNLESS_WORDS, "close latest"),
    ("closes", OVER_CLOCKS, "to until end endtime timeto before by bis"),
    ("service", SURE, "servicetime serviceduration stoptime stopduration dwell dwelltime"),
    ("service", SURE, "visittime visitduration timeonsite timeatstop unloadingtime unloadtime"),
    ("service", SURE, "servicezeit standzeit"),
    ("service", UNLESS_WORDS, "service"),
    ("service", LIKELY, "duration stay dauer durée"),
    ("demand", SURE, "demand demands bedarf demande demanda domanda"),
    ("demand", LIKELY, "load weight kg quantity qty amount volume pallets parcels packages boxes"),
    ("demand", LIKELY, "crates units delivery size menge gewicht poids"),
    ("prize", SURE, "prize prizes"),
    ("prize", UNLESS_WORDS, "reward"),
    ("prize", LIKELY, "score profit value worth points priority"),
    ("after", SURE, "after comesafter predecessor predecessors mustfollow"),
    ("before", SURE, "comesbefore successor successors"),
    ("closed", OVER_CLOCKS, "closed"),
    ("pickup", UNLESS_WORDS, "pickup pickups backhaul empties"),
    ("pickup_at", SURE, "pickupat pickupfrom collectat collectfrom"),
    ("shipments", SURE, "shipments"),
    ("release", UNLESS_WORDS, "release releasetime"),
    ("group", SURE, "group"),
    ("skills", SURE, "skill skills"),
    ("vehicle", SURE, "vehicle vehicletype driver van salesman"),
    ("break", SURE, "break breaks"),
    ("day", SURE, "day days"),
    ("own depot", SURE, "depotid"),
    ("limit", SURE, "capacity capacities window windows demand demands"),
    # The ends of a route. A likely word counts only as a key, and not as a stop's name.
    ("depot", SURE, "depot warehouse"),
    ("depot", LIKELY, "depots home base hub garage headquarters hq office"),
    ("start", SURE, "start starts starting origin departure begin from source"),
    ("end", SURE, "end ends ending destination finish arrival final to target"),
    ("position", SURE, "location point address position place coordinates coords city stop node"),
    ("position", SURE, "index idx id name at"),
    # The parts of nested records.
    ("matrix", SURE, "matrix durations duration distances distance costs cost times time weights"),
    ("nodes", SURE, "nodes vertices"),
    ("names", SURE, "names labels cities locations addresses stops places"),
    ("roads", SURE, "edges links roads arcs"),
    ("sources", SURE, "sources origins origin"),
    ("targets", SURE, "destinations targets destination"),
    ("header", SURE, "columns header headers"),
    ("fleet", SURE, "vehicles fleet depots"),
    # The unit that a heading may end in.
    ("milliseconds", SURE, "ms msec millis millisecond milliseconds millisekunden"),
    ("seconds", SURE, "s sec secs second seconds sek sekunde sekunden secondes seg segundos"),
    ("seconds", SURE, "secondi seconden sekunder sekundy сек 秒"),
    ("minutes", SURE, "m min mins minute minutes mn minuten minutos minuti minuter minutter"),
    ("minutes", SURE, "minuty minut мин 分 分钟"),
    ("hours", SURE, "h hr hrs hour hours std stunde stunden heures horas ore uur uren timmar"),
    ("hours", SURE, "godz godziny ч 小时"),
    ("fractions of a day", SURE, "d days tage jours días giorni dagen"),
    ("unit of load", SURE, "kg t l lb lbs"),
    # A fleet's table. Each property of a vehicle also goes by its own name.
    ("vehicle's name", SURE, "vehicle van truck driver type kind vehicletype vehiclename id"),
    ("vehicle's count", SURE, "number quantity qty available numavailable"),
    ("vehicle's start", SURE, "depot home from startdepot startlocation startsat"),
    ("vehicle's end", SURE, "to enddepot endlocation endsat"),
    ("vehicle's capacity", SURE, "capacities payload kapazität capacité"),
    ("vehicle's shift", SURE, "hours workinghours timewindow"),
    ("vehicle's max_length", SURE, "maxdistance maxkm range"),
    ("vehicle's max_driving", SURE, "maxtraveltime maxdrivingtime"),
    ("vehicle's max_stops", SURE, "maxtasks"),
    ("vehicle's breaks", SURE, "break breakduration breaktime lunch"),
    ("vehicle's skills", SURE, "skill"),
    ("vehicle's fixed_cost", SURE, "fixed fixedcosts"),
    ("vehicle's cost_per_km", SURE, "perkm costkm costperunit costperdistance"),
    ("vehicle's cost_per_hour", SURE, "perhour costhour"),
    ("vehicle's reload", SURE, "reloads reloadat reloaddepot reloaddepots"),
    # Numbers that are no coordinate, and pairs of numbers that are no place.
    ("other", SURE, "stop leg rating ratings score scores rank stars reviews votes grade points"),
    ("other", SURE, "count qty quantity amount total sum price prices fee fare salary income"),
    ("other", SURE, "revenue sales profit budget value demand capacity load volume mass kg size"),
    ("other", SURE, "width height depth altitude elevation area population pop inhabitants"),
    ("other", SURE, "employees staff customers visitors visits orders units stock age year month"),
    ("other", SURE, "day days date week hour minute second speed temperature temp humidity"),
    ("other", SURE, "percent rate ratio density zip zipcode postcode postal code phone tel"),
    ("other", SURE, "priority service open close opens closes ready due wait delay rotation angle"),
    ("other", SURE, "diameter radius floor plz einwohner preis menge anzahl gewicht höhe fläche"),
    ("other", SURE, "jahr alter umsatz bewertung note prix quantité poids année habitants"),
    ("other", SURE, "superficie precio cantidad peso año población edad prezzo quantità anno"),
    ("other", SURE, "abitanti prijs aantal inwoners"),
    ("other pair", SURE, "bbox bounds viewport window windows capacity capacities skills size"),
    ("other pair", SURE, "shape range amount demand demands hours dimensions version rad err"),
    ("other pair", SURE, "error accuracy dms"),
)


def in_order(role: str, sureness: Sureness | None = None) -> list[str]:
    """List the words for a role as the table has them: those that are so sure, or else all."""
    rows = (words for own, how, words in _HEADINGS if own == role and sureness in (None, how))
    return plain(" ".join(rows)).split()


@cache
def words_for(*roles: str, sureness: Sureness | None = None) -> frozenset[str]:
    """Give the words for any of these roles: those that are so sure, or else all."""
    return frozenset(word for role in roles for word in in_order(role, sureness))
