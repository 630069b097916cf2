"""Other names for countries, and the names of regions, which GeoNames' towns give only as codes."""

COUNTRIES = {
    "GB": "UK|Great Britain|Britain",
    "US": "United States of America|America",
    "DE": "Deutschland",
    "ES": "España",
    "IT": "Italia",
    "CH": "Schweiz|Suisse|Svizzera",
    "AT": "Österreich",
    "BE": "België|Belgique",
    "NL": "Netherlands|Nederland|Holland",
    "PL": "Polska",
    "SE": "Sverige",
    "NO": "Norge",
    "DK": "Danmark",
    "FI": "Suomi",
    "CZ": "Czech Republic|Česko",
    "TR": "Türkiye|Turkey",
    "BR": "Brasil",
    "KR": "Korea",
    "AE": "UAE",
}
REGIONS = {
    "CA": "01 Alberta|AB,02 British Columbia|BC,03 Manitoba|MB,04 New Brunswick|NB,"
    "05 Newfoundland and Labrador|Newfoundland|NL,07 Nova Scotia|NS,08 Ontario|ON,"
    "09 Prince Edward Island|PE|PEI,10 Quebec|QC,11 Saskatchewan|SK,12 Yukon|YT,"
    "13 Northwest Territories|NT,14 Nunavut|NU",
    "AU": "01 Australian Capital Territory|ACT,02 New South Wales|NSW,03 Northern Territory|NT,"
    "04 Queensland|QLD,05 South Australia|SA,06 Tasmania|TAS,07 Victoria|VIC,"
    "08 Western Australia|WA",
    "DE": "01 Baden-Württemberg,02 Bayern|Bavaria,03 Bremen,04 Hamburg,05 Hessen|Hesse,"
    "06 Niedersachsen|Lower Saxony,07 Nordrhein-Westfalen|North Rhine-Westphalia|NRW,"
    "08 Rheinland-Pfalz|Rhineland-Palatinate,09 Saarland,10 Schleswig-Holstein,11 Brandenburg,"
    "12 Mecklenburg-Vorpommern,13 Sachsen|Saxony,14 Sachsen-Anhalt|Saxony-Anhalt,"
    "15 Thüringen|Thuringia,16 Berlin",
    "GB": "ENG England,SCT Scotland,WLS Wales,NIR Northern Ireland",
}
"""The code and the names of each region. The states of the USA come with the data."""
